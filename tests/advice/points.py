"""Small points to advise on, and what `gridbill bill` makes of them."""

from datetime import date
from decimal import Decimal

from gridbill.advice.point import advise_point
from gridbill.invoicing.calculator import Contracts, bill_all
from gridbill.invoicing.rulebook import Rulebook
from gridbill.messages import Contract, Invoice
from gridbill.messages.policy import Policy
from gridbill.metering.calendar import month_named
from gridbill.metering.month import ReadingSet
from gridbill.tariffs.taxes import Taxes
from tests.rating.site import shipped

ENSTRA_VN = {"operator": "enstra", "rate": "X2"}
HBP_VN = {"operator": "hbp", "rate": "VN"}


def rules():
    return Rulebook(shipped(), Taxes(), Policy())


def row(start, **terms):
    return Contract.model_validate({"point": "P1", "customer": "A", "from": start, **terms})


def quarter_micro(kw):
    return int(Decimal(str(kw)) * 250_000)


def load(first_month, peaks_kw, *, base_kw=1, kvar=0, point="P1"):
    """A flat load with one peak on each month's 20th. A month whose peak is None has no readings."""
    for step, peak_kw in enumerate(peaks_kw):
        month = month_named(first_month).plus(step)
        base = (quarter_micro(base_kw), 0, quarter_micro(kvar), 0, None)
        for slot in range(month.slots if peak_kw is not None else 0):
            yield point, month.first_quarter + slot, (quarter_micro(peak_kw), *base[1:]) if slot == 1880 else base


def readings(*loads):
    return ReadingSet(each for rows in loads for each in rows)


def advise(rows, metered, point="P1"):
    return advise_point(point, Contracts(rows, shipped()), metered, rules())


def invoices(rows, metered, months=()):
    results = bill_all(Contracts(rows, shipped()), metered, rules(), issued_on=date(2028, 1, 1), months=months)
    return [result for result in results if isinstance(result, Invoice)]


def billed_eur(rows, metered, months=(), customer="A"):
    return sum(each.net for each in invoices(rows, metered, months) if (each.point, each.customer) == ("P1", customer))


def advised_kw(plan):
    return [month.advised.rk_kw for month in plan.months]


def assert_bills_as_advised(advice, metered, other_rows=()):
    rows = [*advice.rk.contracts, *other_rows]
    assert Contracts(rows, shipped()).warnings == []
    assert billed_eur(rows, metered, customer=advice.customer) == advice.rk.cost_eur
