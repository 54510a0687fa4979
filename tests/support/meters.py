"""A made-up meter that is read every few seconds, and what an installation made of its samples."""

from datetime import datetime, timedelta

from gridbill.billing.state.point_data import StoredPoint
from gridbill.metering.calendar import month_named, start_of
from gridbill.metering.cells import is_estimated, spread_channels
from gridbill.stored.journal import partition_of
from tests.support.loads import BRATISLAVA


def sampled(*load, start="2026-06-10T10:00", every_s=30, dial=50_000, point="P1", field="import_total_kwh"):
    """`load` is pairs of minutes and kW. There is a sample at the start, and at the end if the steps meet it."""
    began = datetime.fromisoformat(datetime.fromisoformat(start).replace(tzinfo=BRATISLAVA).isoformat())
    powers = [kw for minutes, kw in load for _ in range(round(60 * minutes))]
    return [
        {
            "point": point,
            "at": (began + timedelta(seconds=second)).isoformat(),
            field: round(dial + sum(powers[:second]) / 3600, 6),
        }
        for second in range(0, len(powers) + 1, every_s)
    ]


def shifted(samples, **delta):
    return [each | {"at": (datetime.fromisoformat(each["at"]) + timedelta(**delta)).isoformat()} for each in samples]


def forecasts(world):
    return [alert for alert in world.read("alerts") if alert["kind"] == "overrun_forecast"]


def timeline(world):
    return [(alert["state"], alert["sampled_at"][11:19]) for alert in forecasts(world)]


def portfolio_of(world, point="P1"):
    return world.owners[partition_of(point, world.count)].partition.portfolio


def stored_readings(world, point="P1", day="2026-06-10", channel=0):
    """By time of day: kWh, and whether it is measured, estimated, or spread so that it can be no peak."""
    portfolio, month = portfolio_of(world, point), month_named(day[:7])
    cells = enumerate(StoredPoint(portfolio, portfolio.points[point]).series(month), month.first_quarter)
    return {
        f"{start_of(quarter):%H:%M}": (round(cell[channel] / 1e6, 3), _quality(cell, channel))
        for quarter, cell in cells
        if cell is not None and str(start_of(quarter).date()) == day
    }


def _quality(cell, channel):
    return "spread" if spread_channels(cell) >> channel & 1 else "estimated" if is_estimated(cell) else "measured"
