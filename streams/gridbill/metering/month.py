"""Every quarter-hour of one point's month, packed so that a reading costs the same on any day.

Slots are kept in blocks of sixteen. The block being filled is a tail of encoded cells inside the month's own record;
full blocks go to a shelf of keys and values and are touched again only by a late or revised reading.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import compress, count, groupby, repeat
from typing import Protocol

import msgspec

from gridbill.metering.calendar import Month, month_named, month_of
from gridbill.metering.cells import Cell, Row, merge
from gridbill.metering.register_steps import RegisterStep, with_step

BLOCK_SLOTS = 16
_encode = msgspec.msgpack.Encoder().encode
_decode_block = msgspec.msgpack.Decoder(list[Cell | None]).decode
_GAP = _encode(None)
_BLOCK_HEADER = b"\xdc\x00\x10"  # MessagePack for "an array of sixteen"
_EMPTY_BLOCK = _BLOCK_HEADER + _GAP * BLOCK_SLOTS
_IN_HEX = [b"%02x" % block for block in range(256)]


class Shelf(Protocol):
    def get(self, key: bytes, /) -> bytes | None: ...
    def __setitem__(self, key: bytes, value: bytes, /) -> None: ...


class MonthReadings(msgspec.Struct, array_like=True, gc=False):
    point: str
    month: str
    next_slot: int = 0  # one past the latest slot with a cell
    tail: bytes = b""

    def put(self, shelf: Shelf, slot: int, cell: Cell) -> tuple[Cell | None, Cell]:
        """Merge a report into its slot. Returns the slot's cell before and after."""
        if slot != self.next_slot:
            if slot < self.next_slot:
                return self._revise(shelf, slot, cell)
            self._skip_to(shelf, slot)
        self.tail += _encode(cell)
        self.next_slot = slot + 1
        if slot % BLOCK_SLOTS == BLOCK_SLOTS - 1:
            self._shelve_tail(shelf, slot // BLOCK_SLOTS)
        return None, cell

    def append(self, shelf: Shelf, cells: Sequence[Cell]) -> None:
        """Fill the slots from `next_slot` on."""
        start = 0
        while start < len(cells):
            block, filled = divmod(self.next_slot, BLOCK_SLOTS)
            some = cells[start : start + BLOCK_SLOTS - filled]
            self.tail += _encode(some)[len(_BLOCK_HEADER) if len(some) == BLOCK_SLOTS else 1 :]  # less the array's head
            start += len(some)
            self.next_slot += len(some)
            if filled + len(some) == BLOCK_SLOTS:
                self._shelve_tail(shelf, block)

    def series(self, shelf: Shelf) -> list[Cell | None]:
        slots = month_named(self.month).slots
        cells: list[Cell | None] = []
        for key in self.block_keys():
            cells += _decode_block(shelf.get(key) or _EMPTY_BLOCK)
        cells += _decode_block(self._padded_tail())
        cells += [None] * (slots - len(cells))
        del cells[slots:]
        return cells

    def cell(self, shelf: Shelf, slot: int) -> Cell | None:
        if slot >= self.next_slot:
            return None
        block, index = divmod(slot, BLOCK_SLOTS)
        in_tail = block == self.next_slot // BLOCK_SLOTS
        return _decode_block(self._padded_tail() if in_tail else shelf.get(self._key(block)) or _EMPTY_BLOCK)[index]

    def block_keys(self) -> list[bytes]:
        """Every key that this month may have put on the shelf."""
        prefix = self.key_prefix()
        return [prefix + block for block in _IN_HEX[: self.next_slot // BLOCK_SLOTS]]

    def key_prefix(self) -> bytes:
        # The month first, so that in a sorted store new readings leave the files of old months alone.
        return f"r{self.month}{self.point}\0".encode()

    def _key(self, block: int) -> bytes:
        return self.key_prefix() + _IN_HEX[block]

    def _padded_tail(self) -> bytes:
        return _BLOCK_HEADER + self.tail + _GAP * (BLOCK_SLOTS - self.next_slot % BLOCK_SLOTS)

    def _shelve_tail(self, shelf: Shelf, block: int) -> None:
        shelf[self._key(block)] = _BLOCK_HEADER + self.tail
        self.tail = b""

    def _skip_to(self, shelf: Shelf, slot: int) -> None:
        block, filled = divmod(self.next_slot, BLOCK_SLOTS)
        if slot // BLOCK_SLOTS > block:
            if filled:
                self.tail += _GAP * (BLOCK_SLOTS - filled)
                self._shelve_tail(shelf, block)
            filled = 0
        self.tail += _GAP * (slot % BLOCK_SLOTS - filled)

    def _revise(self, shelf: Shelf, slot: int, cell: Cell) -> tuple[Cell | None, Cell]:
        block, index = divmod(slot, BLOCK_SLOTS)
        in_tail = block == self.next_slot // BLOCK_SLOTS
        cells = _decode_block(self._padded_tail() if in_tail else shelf.get(self._key(block)) or _EMPTY_BLOCK)
        old = cells[index]
        new = cells[index] = cell if old is None else merge(old, cell)
        if new != old:
            if in_tail:
                self.tail = b"".join(map(_encode, cells[: self.next_slot % BLOCK_SLOTS]))
            else:
                shelf[self._key(block)] = _encode(cells)
        return old, new


class _HeldMonth(MonthReadings):
    """A month with a shelf of its own, whose keys therefore need no prefix, and are shared by all months."""

    shelf: dict[bytes, bytes] = msgspec.field(default_factory=dict)

    def key_prefix(self) -> bytes:
        return b""

    def blocks(self) -> Iterator[tuple[int, list[Cell | None]]]:
        """Those that hold anything, in order, each with its first slot."""
        for key in sorted(self.shelf):
            yield int(key, 16) * BLOCK_SLOTS, _decode_block(self.shelf[key])
        yield self.next_slot - self.next_slot % BLOCK_SLOTS, _decode_block(self._padded_tail())


class ReadingSet:
    """Readings from files, merged by the stream's own rules and held packed in memory."""

    def __init__(self, rows: Iterable[Row] = ()) -> None:
        self._months: dict[str, dict[str, _HeldMonth]] = {}  # by month, then by point
        self.count = 0  # quarter-hours held
        self.steps: dict[str, list[RegisterStep]] = {}  # by point
        self.extend(rows)

    def extend(self, rows: Iterable[Row]) -> list[tuple[int, Cell, Row]]:
        """Returns each row whose quarter-hour already had a cell: its place among the rows, that cell and the row."""
        first, end, added = 0, 0, 0
        repeats: list[tuple[int, Cell, Row]] = []
        for point, quarter, cell in rows:
            if not first <= quarter < end:
                month = month_of(quarter)
                first, end = month.first_quarter, month.first_quarter + month.slots
                by_point = self._months.setdefault(month.name, {})
            if (held := by_point.get(point)) is None:
                held = by_point[point] = _HeldMonth(point, month.name)
            if (old := held.put(held.shelf, quarter - first, cell)[0]) is None:
                added += 1
            else:
                repeats.append((added + len(repeats), old, (point, quarter, cell)))
        self.count += added
        return repeats

    def extend_run(self, point: str, first: int, cells: Sequence[Cell]) -> list[tuple[int, Cell, Row]]:
        """The same for one point's consecutive quarter-hours, and faster."""
        month = month_of(first)
        held = self._months.get(month.name, {}).get(point)
        if not held or held.next_slot != first - month.first_quarter or held.next_slot + len(cells) > month.slots:
            return self.extend(zip(repeat(point), count(first), cells))
        held.append(held.shelf, cells)
        self.count += len(cells)
        return []

    def take(self, later: "ReadingSet") -> None:
        """Lay another set over this one. The other must not be used afterwards: its months are moved, not copied."""
        self.count += later.count
        for name, months in later._months.items():
            own, first = self._months.setdefault(name, {}), month_named(name).first_quarter
            for point, held in months.items():
                if own.setdefault(point, held) is not held:
                    cells = enumerate(held.series(held.shelf), first)
                    rows = [(point, quarter, cell) for quarter, cell in cells if cell]
                    self.count -= len(rows)
                    self.extend(rows)
        for point, steps in later.steps.items():
            for step in steps:
                self.add_step(point, step)

    def add_step(self, point: str, step: RegisterStep) -> None:
        self.steps[point] = with_step(self.steps.get(point, ()), step)

    def points(self) -> list[str]:
        return sorted({point for by_point in self._months.values() for point in by_point})

    def months(self, point: str) -> list[Month]:
        return [month_named(name) for name in sorted(self._months) if point in self._months[name]]

    def series(self, point: str, month: Month) -> list[Cell | None]:
        held = self._months.get(month.name, {}).get(point)
        return held.series(held.shelf) if held else [None] * month.slots

    def between(self, point: str, quarters: range) -> list[Cell | None]:
        """A cell or None for each of the quarters."""
        found: list[Cell | None] = []
        for month, within in groupby(quarters, month_of):
            held = self._months.get(month.name, {}).get(point)
            found += (held.cell(held.shelf, quarter - month.first_quarter) if held else None for quarter in within)
        return found

    def filled(self, point: str) -> tuple[list[int], list[Cell]]:
        """The quarters that have a cell, in order, and their cells."""
        quarters: list[int] = []
        cells: list[Cell] = []
        for month in self.months(point):
            for slot, block in self._months[month.name][point].blocks():
                quarters += compress(count(month.first_quarter + slot), block)
                cells += filter(None, block)
        return quarters, cells

    def rows(self) -> Iterator[Row]:
        """Point by point, in order of time."""
        for point in self.points():
            yield from zip(repeat(point), *self.filled(point))
