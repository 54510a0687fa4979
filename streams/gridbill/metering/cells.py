"""One quarter-hour of one point, in integers, and which of two reports of it wins.

Cells are plain tuples because millions of them pass through the journal and the store.
"""

from collections.abc import Iterator
from decimal import ROUND_HALF_UP, Decimal
from functools import lru_cache, partial
from typing import TypeAlias

from gridbill.messages import Reading
from gridbill.messages.reading import CHANNELS
from gridbill.metering.calendar import quarter_of, start_of

MICRO = 1_000_000
NO_BAND, VT, NT = 0, 1, 2
BANDS = {None: NO_BAND, "VT": VT, "NT": NT}

# The band, then each channel's rank: twice its version, plus one if it was measured. Last, and only if there are
# any, a bit for each channel whose value was spread: an even share of a longer span's energy, which shows no peak.
Marks: TypeAlias = tuple[int, ...]
# Import, export, inductive and capacitive energy in millionths of a kWh or kVArh; marks, or None for PLAIN.
Cell: TypeAlias = tuple[int | None, int | None, int | None, int | None, Marks | None]
# Point, quarter, cell.
Row: TypeAlias = tuple[str, int, Cell]

PLAIN: Marks = (NO_BAND, 1, 1, 1, 1)
SPREAD_IMPORT, SPREAD_EXPORT, _SPREAD_ALL = 1, 2, 15


def to_micro(energy: Decimal) -> int:
    return int(energy.scaleb(6).to_integral_value(ROUND_HALF_UP))


def from_micro(micro: int) -> Decimal:
    """Exact, with no trailing zeros after the point."""
    return Decimal(micro) / MICRO


def marks_for(*, band: int = NO_BAND, version: int = 0, estimated: bool = False, spread: bool = False) -> Marks | None:
    """What is spread is estimated too."""
    rank = 2 * version + (not (estimated or spread))
    return _packed([band, rank, rank, rank, rank], _SPREAD_ALL if spread else 0)


@lru_cache(maxsize=1024)
def marks_by_channel(band: int, version: int, qualities: tuple[str, ...]) -> Marks | None:
    """Each channel's quality is measured, estimated or spread."""
    ranks = [2 * version + (quality == "measured") for quality in qualities]
    return _packed([band, *ranks], sum(1 << at for at, quality in enumerate(qualities) if quality == "spread"))


def _packed(band_and_ranks: list[int], spread: int) -> Marks | None:
    marks = (*band_and_ranks, spread) if spread else tuple(band_and_ranks)
    return None if marks == PLAIN else marks


def spread_channels(cell: Cell) -> int:
    """As bits, such as SPREAD_IMPORT."""
    marks = cell[4]
    return marks[5] if marks is not None and len(marks) > 5 else 0


def is_estimated(cell: Cell) -> bool:
    marks = cell[4]
    return marks is not None and any(cell[channel] is not None and not marks[channel + 1] & 1 for channel in range(4))


def is_substitute(cell: Cell, channel: int) -> bool:
    """Whether this one channel is marked as estimated."""
    return not (cell[4] or PLAIN)[channel + 1] & 1


def merge(old: Cell, new: Cell) -> Cell:
    """Channel by channel: the higher rank wins, and the newer on a tie. The band follows the import."""
    old_marks, new_marks = old[4] or PLAIN, new[4] or PLAIN
    values, marks, spread = list(old[:4]), list(old_marks[:5]), spread_channels(old)
    for channel, value in enumerate(new[:4]):
        if value is not None and (values[channel] is None or new_marks[channel + 1] >= old_marks[channel + 1]):
            values[channel], marks[channel + 1] = value, new_marks[channel + 1]
            spread = spread & ~(1 << channel) | spread_channels(new) & 1 << channel
            if channel == 0:
                marks[0] = new_marks[0]
    return values[0], values[1], values[2], values[3], _packed(marks, spread)


def _share(total: int | None, index: int, count: int) -> int | None:
    """Part `index` of `count` near-equal parts that add up to the total exactly."""
    return None if total is None else total * (index + 1) // count - total * index // count


def shares_of(whole: Cell, count: int, marks: Marks | None) -> list[Cell]:
    drawn, fed, inductive, capacitive, _ = whole
    return [
        (
            _share(drawn, n, count),
            _share(fed, n, count),
            _share(inductive, n, count),
            _share(capacitive, n, count),
            marks,
        )
        for n in range(count)
    ]


def rows_of(reading: Reading) -> Iterator[Row]:
    """The reading as rows: one, or a longer span spread evenly."""
    first = quarter_of(reading.start)
    count = quarter_of(reading.end) - first if reading.end else 1
    estimated, spread = reading.quality == "estimated", count > 1 or reading.spread
    drawn, fed, inductive, capacitive, drawn_nt = (
        None if (energy := getattr(reading, name)) is None else to_micro(energy)
        for name in (*CHANNELS, "import_nt_kwh")
    )
    marks = partial(marks_for, version=reading.version, estimated=estimated, spread=spread)
    cells = shares_of((drawn, fed, inductive, capacitive, None), count, marks(band=BANDS[reading.band]))
    for index, cell in enumerate(cells):
        if drawn is None or drawn_nt is None:
            yield reading.point, first + index, cell
            continue
        if index % 2:  # A register does not say when NT ran: alternating keeps both bands' sums, month by month.
            band, part = NT, _share(drawn_nt, index // 2, count // 2)
        else:
            band, part = VT, _share(drawn - drawn_nt, index // 2, (count + 1) // 2)
        yield reading.point, first + index, (part, *cell[1:4], marks(band=band))


def fields_of(row: Row) -> list[dict[str, str | int]]:
    """The row as reading messages: one, unless its channels differ in version or quality."""
    point, quarter, cell = row
    marks = cell[4] or PLAIN
    by_rank: dict[tuple[int, int], dict[str, str | int]] = {}
    for channel, micro in enumerate(cell[:4]):
        if micro is None:
            continue
        rank, spread = marks[channel + 1], spread_channels(cell) >> channel & 1
        fields = by_rank.setdefault((rank, spread), {"point": point, "start": start_of(quarter).isoformat()})
        fields[CHANNELS[channel]] = format(from_micro(micro), "f")
        if channel == 0 and marks[0]:
            fields["band"] = "NT" if marks[0] == NT else "VT"
        if not rank & 1:
            fields["quality"] = "estimated"
        if spread:
            fields["spread"] = True
        if rank > 1:
            fields["version"] = rank >> 1
    return list(by_rank.values())
