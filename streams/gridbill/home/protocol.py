"""The one interface to an installation. `books/home.py` and `kafka/home.py` implement it."""

from collections.abc import AsyncGenerator, Callable, Iterable, Iterator, Sequence
from typing import Literal, NamedTuple, Protocol

from gridbill.errors import UserError
from gridbill.intake.packing import InputKind
from gridbill.messages import Command, Contract, Notice, Reject
from gridbill.messages.command import Question
from gridbill.metering.month import ReadingSet

Output = Literal["invoices", "alerts", "rejects", "notices"]
# A key, and its value or None where it was deleted.
LedgerRecord = tuple[bytes, bytes | None]
DEFAULT_WAIT_S = 120


class NoAnswerError(UserError):
    """The installation cannot be reached, or did not answer in time. Trying again may help."""


class StateEntry(NamedTuple):
    key: bytes
    value: bytes


class Cargo(Protocol):
    """What a restore brings. Each iterator can be asked for anew."""

    @property
    def id(self) -> str: ...
    @property
    def series(self) -> str: ...
    def entries(self) -> Iterator[StateEntry]: ...
    def documents(self) -> Iterator[tuple[str, bytes]]:
        """Each with its point, in order of issue."""

    def ledger(self) -> Iterator[tuple[bytes, bytes]]: ...


class Home(Protocol):
    """Whatever a call has returned from is durable, and every later command or question comes after it."""

    @property
    def place(self) -> str:
        """For people: the file, or the brokers."""

    @property
    def months_per_call(self) -> int:
        """How many points' months of readings to send or ask for at once, if the caller's loop has alerts to raise."""

    async def close(self) -> None: ...

    async def is_answering(self) -> bool:
        """False if nothing is there to carry out a command just now. Input can be put all the same."""

    async def put(self, kind: InputKind, records: Sequence[bytes]) -> None:
        """Raw input, as a producer would write it."""

    async def send(
        self, contracts: Sequence[Contract], readings: ReadingSet, progress: Callable[[int], None], wait_s: float
    ) -> list[Reject] | None:
        """What was refused; None if it had not all been applied within `wait_s`."""

    async def send_samples(self, records: Iterable[bytes], wait_s: float = 0) -> list[Reject] | None:
        """Raw samples, kept in this order. Returns as `send` does."""

    async def command(self, command: Command, wait_s: float = DEFAULT_WAIT_S) -> list[Notice]:
        """Its answers. With `wait_s` 0 there may be none, and the command is only queued."""

    async def ask(self, question: Question, wait_s: float = DEFAULT_WAIT_S) -> list[bytes]:
        """The replies' bodies, in no promised order. `home/questions.py` reads them."""

    def follow(self, output: Output, *, to_end: bool) -> AsyncGenerator[bytes]:
        """From its start, each id once."""

    async def read_ledger(self) -> list[LedgerRecord]:
        """What the notifier remembers, oldest first."""

    async def write_ledger(self, records: Sequence[LedgerRecord]) -> None: ...

    def state(self, wait_s: float = DEFAULT_WAIT_S) -> AsyncGenerator[StateEntry]:
        """All of it as of one moment, while input goes on."""

    async def load(self, cargo: Cargo) -> None:
        """A partition that is not empty takes none of it. Ask about `home` before and after."""
