"""An installation in either home, used through the commands. They run in this process, which saves their start-up."""

import io
import json
import os
import sys
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from unittest import mock

from gridbill.cli.main import run
from tests.support.cluster import Cluster
from tests.support.loads import contract, flat


@dataclass
class Said:
    stdout: str
    stderr: str

    @property
    def objects(self):
        return [json.loads(line) for line in self.stdout.splitlines()]


class Installation(Cluster):
    """With no broker it is the books."""

    def __init__(self, folder, kafka=None, **settings):
        folder.mkdir(exist_ok=True)
        self.books = None if kafka else folder / "books.sqlite"
        super().__init__(kafka or "127.0.0.1:9", folder, **({} if kafka else {"books": self.books}), **settings)

    def __call__(self, *arguments, status=0, **settings):
        out, err, code = *(io.TextIOWrapper(io.BytesIO(), write_through=True) for _ in range(2)), 0
        with (
            mock.patch.dict(os.environ, self.environment(**settings), clear=True),
            mock.patch.object(sys, "argv", ["gridbill", *map(str, arguments)]),
            mock.patch("gc.set_threshold"),
            redirect_stdout(out),
            redirect_stderr(err),
        ):
            try:
                run()
            except SystemExit as end:
                code = end.code or 0
        said = Said(out.buffer.getvalue().decode(), err.buffer.getvalue().decode())
        assert code == status, said
        return said

    def files(self, rows=(), readings=(), name="input"):
        """The arguments of `send` for them."""
        contracts, meters = self.folder / f"{name}.json", self.folder / f"{name}.csv"
        contracts.write_text(json.dumps(list(rows)))
        lines = (f"{each['point']},{each['start']},{each['import_kwh']}\n" for each in readings)
        meters.write_text("point,start,import_kwh\n" + "".join(lines))
        return [*(["--contracts", contracts] if rows else []), *([meters] if readings else [])]

    def send(self, rows=(), readings=(), *more, **options):
        return self("send", *self.files(rows, readings), *more, **options)

    def send_june(self, *points, **options):
        rows = [contract(point, to="2026-06-30") for point in points]
        return self.send(rows, [each for point in points for each in flat(point=point)], **options)

    def documents(self, point=None):
        return [each for each in self("tail", "invoices", "--to-end").objects if point in (None, each["point"])]
