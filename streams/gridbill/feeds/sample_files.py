"""Samples from a table or from JSON Lines.

A file of samples is a device's log, so a bad row does not refuse the file: it is sent as it stands, and is rejected.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from datetime import UTC, datetime
from itertools import pairwise
from pathlib import Path
from statistics import median_low
from typing import NamedTuple

import msgspec

from gridbill.feeds.sample_columns import Column, columns_of
from gridbill.feeds.translation import unix_time
from gridbill.importers.cells.numbers import Numbers, split_unit
from gridbill.importers.cells.points import NO_POINT, Points
from gridbill.importers.cells.stamps import Stamps
from gridbill.importers.cells.words import clean, is_nothing, quoted
from gridbill.importers.files.decoding import Text
from gridbill.importers.files.formats import content_of
from gridbill.importers.files.records import Records
from gridbill.importers.files.sources import Source, sources_in
from gridbill.importers.files.tables import Cells, Table, is_decoration, is_remark
from gridbill.importers.options import Options
from gridbill.importers.report import Errors, Report, Unreadable
from gridbill.messages.sample import QUANTITIES
from gridbill.metering.wall_clock import SkippedHour, Timeline
from gridbill.wording.english import counted

_SHUFFLED_SHARE = 0.05  # Fewer steps back in time may be a wrong clock, which only the file's own order shows.
_QUOTED_CHARACTERS = 200
_UNIX_TIME = re.compile(r"[0-9]{10,19}(\.[0-9]+)?")
_UNREADABLE = "unreadable"
_EXPECTED = f"at, and one of {', '.join(QUANTITIES)}"


class _Row(NamedTuple):
    unix_s: float
    json: bytes


def read_sample_files(paths: Sequence[Path], options: Options, on_report: Callable[[Report], None]) -> list[bytes]:
    """As JSON, and each point's in order of time. Raises Refusal for a file that cannot be understood."""
    errors, stretches = Errors(), list[list[_Row]]()
    with errors.raised_together():
        for path in paths:
            with Report(str(path), errors).catching(), sources_in(path) as sources:
                for source in sources:
                    with (report := Report(source.name, errors)).catching():
                        for table in _tables(source, options):
                            stretches += _Sheet(table, options, report).stretches()
                        on_report(report)
    stretches.sort(key=lambda rows: median_low(row.unix_s for row in rows))
    return [row.json for rows in stretches for row in _in_order(rows)]


def _in_order(rows: list[_Row]) -> list[_Row]:
    steps_back = sum(later.unix_s < earlier.unix_s for earlier, later in pairwise(rows))
    return sorted(rows, key=lambda row: row.unix_s) if steps_back > _SHUFFLED_SHARE * len(rows) else rows


def _tables(source: Source, options: Options) -> list[Table]:
    content = content_of(source, options.encoding, lambda cells: sum(map(bool, columns_of(cells, options))))
    if isinstance(content, Text):
        raise Unreadable("is XML; samples come as a table or as JSON Lines")
    tables = [content.as_table()] if isinstance(content, Records) else content
    wanted = [table for table in tables if not (options.sheets and table.sheet) or table.sheet in options.sheets]
    if found := [table for table in wanted if _header_in(table, options) is not None]:
        return found
    raise Unreadable(f"has no samples: they need the columns {_EXPECTED}. Give quarter-hours without --samples.")


def _header_in(table: Table, options: Options) -> int | None:
    for index, cells in enumerate(table.top):
        fields = {column.field for column in columns_of(cells, options) if column}
        if fields & {"at", "date"} and fields & set(QUANTITIES):
            return index
    return None


class _Sheet:
    def __init__(self, table: Table, options: Options, report: Report) -> None:
        self._table, self._options, self._report = table, options, report
        self._start = _header_in(table, options) or 0
        self._header = table.top[self._start]
        found = columns_of(self._header, options)
        self._columns = {index: column for index, column in enumerate(found) if column}
        self._index = {column.field: index for index, column in self._columns.items()}
        self._check_columns(found)
        self._points, self._timeline = Points(report, options.point), Timeline(options.time_zone)
        self._stamps = Stamps(lambda: self._cells_of("date", "at"), options.date_order)
        self._numbers = Numbers(lambda: self._cells_of(*QUANTITIES), table.separator, options.decimal_mark)

    def _check_columns(self, found: list[Column | None]) -> None:
        report = self._report
        report.row_noun = "record" if self._table.of_records else "row"
        if twice := [field for field, count in Counter(each.field for each in found if each).items() if count > 1]:
            raise Unreadable(f"has several columns for {twice[0]}; leave out the others with --ignore")
        if "point" not in self._index and not self._options.point:
            raise Unreadable(NO_POINT)
        if unused := [quoted(name) for name, column in zip(self._header, found, strict=True) if name and not column]:
            report.warn(f"{', '.join(unused)}: no field of a sample, and left out")

    def _cells_of(self, *fields: str) -> Iterator[str]:
        indexes = [self._index[field] for field in fields if field in self._index]
        return (cells[index] for cells in self._table.below(self._start) for index in indexes if index < len(cells))

    def stretches(self) -> list[list[_Row]]:
        """One for each point."""
        by_point: defaultdict[object, list[_Row]] = defaultdict(list)
        for number, cells in enumerate(self._table.below(self._start), self._start + 2 - self._table.of_records):
            sample: dict[str, object] = {}
            try:
                self._read(cells, sample)
            except Unreadable as fault:
                if is_decoration(cells) or is_remark(cells) or list(map(clean, cells)) == self._header:
                    continue
                self._report.warn(f"{fault}; it will be rejected", number)
                sample |= {"row": number, "cells": _shortened(cells)}
            rows, at = by_point[sample.get("point")], sample.get("at")
            unix_s = at.timestamp() if isinstance(at, datetime) else rows[-1].unix_s if rows else 0
            rows.append(_Row(unix_s, msgspec.json.encode(sample)))
        amounts = counted(sum(map(len, by_point.values())), "sample"), counted(len(by_point), "point")
        self._report.note("{}: {} of {}".format(self._table.form, *amounts))
        if self._timeline.was_needed:
            self._report.note(f"times with no offset are in {self._options.time_zone}")
        return list(by_point.values())

    def _read(self, cells: Cells, sample: dict[str, object]) -> None:
        """The field at which it stops is left as _UNREADABLE, so that the reject names it."""
        texts = {column.field: cells[index] for index, column in self._columns.items() if index < len(cells)}
        sample["point"] = self._points.named(texts.get("point", ""))
        sample["at"] = _UNREADABLE
        if any(map(clean, cells[len(self._header) :])):
            raise Unreadable("has more cells than the header")
        sample["at"] = self._time(" ".join(filter(None, (texts.get("date"), texts.get("at")))), sample["point"])
        if meter := clean(texts.get("meter", "")):
            sample["meter"] = meter
        for field in QUANTITIES:
            if not is_nothing(text := texts.get(field, "")):
                sample[field], (number, unit) = _UNREADABLE, split_unit(text)
                if unit and not field.endswith(f"_{unit}"):
                    raise Unreadable(f"{quoted(text)} is not in the unit of {field}")
                to_kilo = 1 if unit else self._columns[self._index[field]].to_kilo
                sample[field] = self._numbers.read(number) * to_kilo * (self._options.multiplier or 1)

    def _time(self, text: str, point: object) -> datetime:
        with suppress(ValueError, OverflowError, OSError):
            moment = unix_time(float(text)) if _UNIX_TIME.fullmatch(text) else datetime.fromisoformat(text)
            if moment.tzinfo:
                return moment
        moment = self._stamps.read(text).moment
        try:
            return moment if moment.tzinfo else datetime.fromtimestamp(self._timeline.unix_s(moment, point), UTC)
        except SkippedHour as error:
            raise Unreadable(f"{error}; if the meter keeps no summer time, give --time-zone +01:00") from None


def _shortened(cells: Cells) -> str:
    return ", ".join(cells)[:_QUOTED_CHARACTERS].encode(errors="replace").decode()
