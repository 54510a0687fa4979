"""The books on a clock that the test moves, with the methods of the simulator's World."""

import asyncio
import json
from contextlib import contextmanager
from datetime import datetime
from itertools import count

from gridbill.backup.file import BackupFile
from gridbill.backup.restoring import restore
from gridbill.backup.taking import take_backup
from gridbill.books.home import BooksHome
from gridbill.stored import journal
from tests.support.simulator import Crash, World, records_of, rulebook


class BooksWorld(World):
    """A crash comes after a transaction's writes and before its commit; the work is then done again."""

    def __init__(self, folder, now="2026-12-21T12:00:00+01:00", rules=None):
        self.now_ms = int(datetime.fromisoformat(now).timestamp() * 1000)
        self.rules, self.faults, self.replies, self.writes, self.crash_at = rules or rulebook(), [], [], 0, set()
        self._paths = (folder / f"books-{number}.sqlite" for number in count())
        self.path, self.home, self.rejects = next(self._paths), None, []
        self.restart()

    @property
    def topics(self):
        async def read(topic):
            return [value async for value in self.home.follow(topic, to_end=True)]

        return {topic: asyncio.run(read(topic)) for topic in ("invoices", "alerts", "rejects", "notices")}

    def restart(self):
        if self.home:
            self.home.file.connection.close()
        self.home = BooksHome(self.path, lambda: self.rules, lambda: self.now_ms)
        self.home.file.connection.execute("PRAGMA synchronous = OFF")

    def adopt(self, rules):
        self.rules = rules
        self.restart()

    def send(self, kind, items, per_record=1000):
        records = records_of(items, per_record)
        self._transact(lambda transaction: transaction.put(kind, records))

    def wait(self, seconds, *, step_s=600):
        def tick(transaction):
            transaction.apply(journal.Mark(self.now_ms, ["books"], 1))
            while transaction.partition.has_due_work:
                transaction.apply(journal.Nudge())
            transaction.changed = True

        while seconds > 0:
            self.now_ms += int(min(seconds, step_s) * 1000)
            seconds -= step_s
            self._transact(tick)

    def backup(self):
        path = next(self._paths).with_suffix(".backup")
        asyncio.run(take_backup(self.home, path, 1))
        return path

    def restore(self, backup, later=()):
        """Into new books, which take the place of these."""
        self.path = next(self._paths)
        self.restart()
        records = [(f"line {number}", each) for number, each in enumerate(later, 1)]
        return asyncio.run(restore(self.home, BackupFile(backup), records, self.rules, 1))

    def _transact(self, work):
        while True:
            try:
                with self._locked() as transaction:
                    work(transaction)
                    if self.writes + 1 in self.crash_at:
                        transaction.write()
                    self.write_boundary()
            except Crash:
                self.restart()
                continue
            self.replies += transaction.replies
            self.rejects += [json.loads(each.to_json()) for each in transaction.rejects]
            return

    @contextmanager
    def _locked(self):
        assert self.home.file.try_lock()
        with self.home.writing() as transaction:
            yield transaction

    def ask(self, about, **fields):
        self.replies.clear()
        self.command("ask", question={"about": about, **fields})
        return list(self.replies)
