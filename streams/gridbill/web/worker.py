"""What the pages may see of the worker that serves them."""

from collections.abc import Mapping
from typing import Protocol

from gridbill.billing.partition import Partition
from gridbill.billing.state.portfolio import Portfolio
from gridbill.home.protocol import Home
from gridbill.web.problems import UnavailableError
from gridbill.web.words.state import MOVING

# When the home took a record, in Unix milliseconds, and its value.
Stamped = tuple[int, bytes]
ALERTS_KEPT = 200
REJECTS_KEPT = 50


class Worker(Protocol):
    @property
    def home(self) -> Home:
        """For whatever writes, or must come after all that was sent before it."""

    @property
    def partition_count(self) -> int:
        """Of the whole installation; 0 until Kafka has answered."""

    @property
    def partitions(self) -> Mapping[int, Partition]:
        """Those being processed here."""

    def owners(self) -> Mapping[int, str]:
        """The URL of each other worker, by the partitions that it was last given."""

    async def recent_alerts(self, point: str) -> list[Stamped]:
        """Oldest first, perhaps with repeats. Raises UnavailableError."""

    async def recent_rejects(self) -> list[Stamped]:
        """Oldest first, perhaps with repeats. Raises UnavailableError."""


def portfolio_of(worker: Worker, number: int) -> Portfolio:
    """A partition's state, good until the next await. Processing waits meanwhile: be brief, and change nothing."""
    if (partition := worker.partitions.get(number)) is None:
        raise UnavailableError(MOVING())
    return partition.portfolio
