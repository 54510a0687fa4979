"""Contracts and readings for tests, and what `gridbill bill` makes of them."""

import json
from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

from gridbill.invoicing.calculator import Contracts, bill_all
from gridbill.messages import Contract, Invoice, Reading
from gridbill.metering.cells import rows_of
from gridbill.metering.month import ReadingSet

BRATISLAVA = ZoneInfo("Europe/Bratislava")


def contract(point="P1", start="2026-06-01", **fields):
    """ENSTRA X2 with 500 kW of RK: 6.764 €/kW a month, so a kW over RK costs 33.82 € and a kW over MRK 101.46 €."""
    usual = {"customer": "A", "operator": "enstra", "rate": "X2", "mrk_kw": 700, "rk_kw": 500}
    return {
        name: value for name, value in {"point": point, "from": start, **usual, **fields}.items() if value is not None
    }


def reading(start, point="P1", **fields):
    return {"point": point, "start": datetime.fromisoformat(start).replace(tzinfo=BRATISLAVA).isoformat(), **fields}


def flat(start="2026-06-01", end="2026-07-01", point="P1", **fields):
    """Every quarter-hour from `start` up to `end`; 80 kWh each unless told otherwise."""
    first, last = (datetime.fromisoformat(day).replace(tzinfo=BRATISLAVA).astimezone(UTC) for day in (start, end))
    starts = (first + timedelta(minutes=15 * step) for step in range((last - first) // timedelta(minutes=15)))
    return [
        {"point": point, "start": each.astimezone(BRATISLAVA).isoformat(), **(fields or {"import_kwh": 80})}
        for each in starts
    ]


def billed_from_files(contracts, readings, rules):
    rows = Contracts([Contract.model_validate(row) for row in contracts], rules.catalog)
    loaded = ReadingSet(row for each in readings for row in rows_of(Reading.model_validate(each)))
    results = bill_all(rows, loaded, rules, issued_on=date(2026, 12, 21))
    return [json.loads(result.to_json()) for result in results if isinstance(result, Invoice)]


def lines_of(document):
    return {line["code"]: line["amount"] for line in document["lines"]}


def said(alerts, kind):
    return [(alert["state"], alert["cost_eur"]) for alert in alerts if alert["kind"] == kind]
