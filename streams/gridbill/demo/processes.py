"""The demo's broker and worker, which end with it however it ends."""

import ctypes
import os
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from http.client import HTTPConnection
from pathlib import Path
from typing import Any

import yaml

from gridbill.demo.park import Park
from gridbill.errors import UserError
from gridbill.kafka.broker import broker_command, free_port, listens
from gridbill.settings.model import Settings

_START_TIMEOUT_S = 120
_PR_SET_PDEATHSIG = 1


@contextmanager
def running_site(park: Park, http_port: int, more_settings: dict[str, Any]) -> Iterator[Settings]:
    """Yields once the worker is processing. The user's own settings play no part."""
    for name in [name for name in os.environ if name.upper().startswith("GRIDBILL_")]:
        del os.environ[name]
    with tempfile.TemporaryDirectory(prefix="gridbill-demo-") as temporary:
        folder, kafka_port = Path(temporary), free_port()
        park.write_decision(folder / "tariffs")
        chosen: dict[str, Any] = (
            park.settings
            | more_settings
            | {
                "kafka": f"127.0.0.1:{kafka_port}",
                "http_port": http_port,
                "tariffs_dir": str(folder / "tariffs"),
                "partitions": 1,
                "grace_days": 0,
                "session_timeout_s": 6,  # The embedded broker takes half of this to admit a worker.
            }
        )
        (folder / "gridbill.yaml").write_text(yaml.safe_dump(chosen))
        settings, worker = Settings(**chosen), [sys.executable, "-m", "gridbill", "worker"]
        with (
            _child("broker", broker_command(kafka_port), folder, lambda: listens(kafka_port)),
            _child("worker", worker, folder, lambda: _is_ready(settings.http_port)),
        ):
            yield settings


@contextmanager
def _child(name: str, command: list[str], folder: Path, is_up: Callable[[], bool]) -> Iterator[None]:
    log_path = folder / f"{name}.log"
    with log_path.open("w") as log:
        # A session of its own keeps Ctrl-C from it, so that it is ended here and in order.
        process = subprocess.Popen(
            command,
            cwd=folder,
            env=os.environ | {"TMPDIR": str(folder)},  # So that uploads go with it.
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
            start_new_session=True,
            preexec_fn=_die_with_parent,
        )
    try:
        deadline_s = time.monotonic() + _START_TIMEOUT_S
        while not is_up():
            if process.poll() is not None or time.monotonic() > deadline_s:
                raise UserError(f"the demo's {name} did not start:\n{log_path.read_text()[-2000:]}")
            time.sleep(0.05)
        yield
    finally:
        process.kill()
        process.wait()


def _die_with_parent() -> None:
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)


def _is_ready(port: int) -> bool:
    connection = HTTPConnection("127.0.0.1", port, timeout=2)
    try:
        connection.request("GET", "/readyz")
        return connection.getresponse().status == 200
    except OSError:
        return False
    finally:
        connection.close()
