"""What is left of an installation, as a home that a backup can be taken from. It changes nothing."""

from collections.abc import AsyncGenerator, Callable, Sequence
from contextlib import aclosing
from pathlib import Path

from gridbill.agents.restoring import is_foreign
from gridbill.agents.salvage.checkpoints import latest, least_partition_count, read_folders
from gridbill.agents.salvage.updating import apply_input, later_documents, with_later
from gridbill.errors import UserError
from gridbill.home.protocol import DEFAULT_WAIT_S, LedgerRecord, NoAnswerError, Output, StateEntry
from gridbill.invoicing.rulebook import Rulebook
from gridbill.kafka import clients
from gridbill.kafka.home import KafkaHome
from gridbill.kafka.state.layout import Layout, read_layout
from gridbill.kafka.state.scratch import Scratch
from gridbill.kafka.topics import Role, partition_counts, topic_name
from gridbill.settings.model import Settings
from gridbill.stored.state import Head

_FOLDERS_ALONE = (
    "so the backup holds only what the folders do: no later input or documents, no documents of dropped months, and "
    "no record of what was mailed"
)


class SalvagedHome(KafkaHome):
    """Read `state` first."""

    def __init__(
        self, settings: Settings, folders: Sequence[Path], rules: Rulebook, warn: Callable[[str], None], *, force: bool
    ) -> None:
        super().__init__(settings)
        self._folders = folders
        self._rules = rules
        self._warn = warn
        self._force = force
        self._counts: dict[Role, int] = {}  # empty if Kafka has nothing of this installation

    async def state(self, wait_s: float = DEFAULT_WAIT_S) -> AsyncGenerator[StateEntry]:
        with self._explained():
            states = await self._checkpoints()
            if self._counts:
                await self._enter_later_documents(states)
                await apply_input(self._settings, self._counts, states, self._rules, self._warn)
        for stored in states:
            for key, value in stored.scan(b""):
                yield StateEntry(key, value)
            stored.close()

    async def follow(self, output: Output, *, to_end: bool) -> AsyncGenerator[bytes]:
        if self._counts:
            async with aclosing(super().follow(output, to_end=to_end)) as values:
                async for value in values:
                    yield value

    async def read_ledger(self) -> list[LedgerRecord]:
        return await super().read_ledger() if self._counts else []

    async def _checkpoints(self) -> list[Scratch]:
        copies, layout = read_folders(self._folders, self._warn), await self._look_at_kafka()
        changelog = topic_name(self._settings, "changelog")
        foreign = {is_foreign(stored.head() or Head(), changelog, layout) for _, stored in copies}
        if len(foreign) > 1:
            raise UserError("the data folders are not all of one installation")
        if True in foreign and self._counts:
            self._warn(f"The topics at {self.place} are another installation's, {_FOLDERS_ALONE}.")
            self._counts, layout = {}, None
        for number in range(self._counts.get("changelog", 0)):
            stored = Scratch()
            if await stored.read_changelog(self._settings, number) and stored.head():
                copies.append((number, stored))
        found = latest(copies)
        stated = self._settings.partitions if "partitions" in self._settings.model_fields_set else 1
        count = layout.partitions if layout else least_partition_count(found, stated)
        if missing := [str(number) for number in range(count) if number not in found]:
            self._accept(
                f"Neither the changelog nor these folders hold the state of partition {', '.join(missing)}",
                "Name every worker's folder with --data-dir. If there is no other, --force rebuilds that state from "
                "the invoices and the input that Kafka still has",
            )
        return [found.get(number) or Scratch() for number in range(count)]

    async def _look_at_kafka(self) -> Layout | None:
        try:
            async with clients.admin(self._settings) as admin:
                needed: tuple[Role, ...] = ("layout", "changelog", "invoices", "contracts", "readings")
                self._counts = await partition_counts(admin, self._settings, *needed)
        except NoAnswerError as error:
            self._warn(f"{error} Kafka is away, {_FOLDERS_ALONE}.")
            return None
        if not self._counts:
            self._warn(f"Kafka has no topics under {self._settings.topic_prefix}, {_FOLDERS_ALONE}.")
        if "layout" not in self._counts:
            return None
        async with clients.consumer(self._settings, fetch_wait_ms=20) as reader:
            return await read_layout(self._settings, reader)

    async def _enter_later_documents(self, states: list[Scratch]) -> None:
        """Before the input, so that a reading which came after its invoice still gives a correction."""
        for number, later in enumerate(await later_documents(self._settings, states)):
            try:
                states[number] = with_later(states[number], later, self._rules) if later else states[number]
            except UserError as error:
                self._accept(str(error), "With --force, that partition's later documents are left out")

    def _accept(self, problem: str, way_on: str) -> None:
        if not self._force:
            raise UserError(f"{problem}. {way_on}.")
        self._warn(f"{problem}; going on, as forced.")
