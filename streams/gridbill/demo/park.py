"""The park's contracts, readings and decision. A quarter-hour has the same readings on every run."""

import random
import re
from collections.abc import Iterator
from datetime import date, datetime, timedelta
from decimal import Decimal
from pathlib import Path
from typing import Any

import yaml
from pydantic import BaseModel

from gridbill.errors import UserError
from gridbill.messages import Contract, Sample
from gridbill.metering.calendar import QUARTER_MS, Month, local_time, start_of
from gridbill.metering.cells import MICRO, Row
from gridbill.settings.shipped import shipped_config
from gridbill.settings.tariff_files import load_catalog

_RAMP_HOURS = 0.75


def _is_planned(start: datetime, day: int, time: str) -> bool:
    planned = start.date().replace(day=day)
    moved = planned + timedelta(days={5: 2, 6: 1}.get(planned.weekday(), 0))
    return (start.date(), f"{start:%H:%M}") == (moved, time)


class Scene(BaseModel):
    point: str
    day: int
    time: str
    kw: float
    shed_kw: float
    machine: str

    def quarter_in(self, month: Month) -> int:
        slot = next(slot for slot, start in enumerate(month.starts) if _is_planned(start, self.day, self.time))
        return month.first_quarter + slot


class _Load(BaseModel):
    idle_kw: float
    working_kw: float
    shifts: tuple[int, int]
    weekends: bool
    tg_phi: float
    surges: list[tuple[int, str, float]] = []

    def kw_at(self, start: datetime, noise: random.Random) -> float:
        for day, time, kw in self.surges:
            if _is_planned(start, day, time):
                return kw
        hour = start.hour + start.minute / 60
        busy = max(0, min(1, (hour - self.shifts[0]) / _RAMP_HOURS, (self.shifts[1] - hour) / _RAMP_HOURS))
        if start.weekday() >= 5 and not self.weekends:
            busy = 0
        if 11.5 <= hour < 12:
            busy *= 0.6  # lunch
        daily = random.Random(start.toordinal()).uniform(0.9, 1.05)
        return (self.idle_kw + busy * daily * (self.working_kw - self.idle_kw)) * noise.triangular(0.86, 1.14)


class _Point(BaseModel):
    contract: dict[str, Any]
    load: _Load


class Park(BaseModel):
    operator: str
    settings: dict[str, Any]
    scene: Scene
    points: list[_Point]

    @classmethod
    def shipped(cls) -> "Park":
        return cls.model_validate(yaml.safe_load((shipped_config() / "demo.yaml").read_bytes()))

    def contracts(self, first_day: date) -> list[Contract]:
        common = {"operator": self.operator, "from": first_day}
        return [Contract.model_validate(point.contract | common) for point in self.points]

    def rows(self, quarters: range) -> Iterator[Row]:
        for point in self.points:
            name = point.contract["point"]
            for quarter in quarters:
                noise = random.Random(f"{name} {quarter}")
                kwh = point.load.kw_at(start_of(quarter), noise) / 4
                kvarh = kwh * point.load.tg_phi * noise.uniform(0.9, 1.1)
                yield name, quarter, (_to_hundredths(kwh), None, _to_hundredths(kvarh), None, None)

    def samples(self, at_ms: int) -> Iterator[Sample]:
        """Each point's power at that moment, which wavers about its quarter-hour's reading."""
        for point, _, (micro, *_) in self.rows(range(at_ms // QUARTER_MS, at_ms // QUARTER_MS + 1)):
            kw = 4 * (micro or 0) / MICRO * random.Random(f"{point} {at_ms}").uniform(0.95, 1.05)
            yield Sample(point=point, at=local_time(at_ms), import_kw=Decimal(f"{kw:.1f}"))

    def write_decision(self, folder: Path) -> None:
        """The operator's latest shipped decision, in force on any day that the demo may be run."""
        shipped = load_catalog(None)
        latest = [decision for decision in shipped.decisions if decision.operator == self.operator][-1]
        text = shipped.sources[shipped.files[latest]].replace(f"number: {latest.number}", "number: DEMO")
        text = re.sub(r"(?m)^from: .*$", "from: 2000-01-01", re.sub(r"(?m)^to: .*$", "to: 2098-12-31", text))
        try:
            folder.mkdir(parents=True, exist_ok=True)
            (folder / "demo.yaml").write_text(f"# For the demo only: the dates are not real.\n{text}", encoding="utf-8")
        except OSError as error:
            raise UserError(f"{folder}: cannot write the demo's decision: {error.strerror}") from None


def _to_hundredths(energy: float) -> int:
    return round(energy * 100) * (MICRO // 100)
