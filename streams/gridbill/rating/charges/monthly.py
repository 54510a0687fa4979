"""Monthly prices, shared by days as each decision says."""

from collections import Counter
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from gridbill.contracts.terms import Terms
from gridbill.metering.calendar import Month
from gridbill.rating.charges.charge import Charge
from gridbill.tariffs.prices import DayRule
from gridbill.wording.phrases import Phrase, Wording

_FOR = Wording("{what}, for {time}", "{what}, za {time}")
_MONTH = Wording("1 month", "1 mesiac")
_MONTHS = Wording("{count} months", "{count} mes.")
_DAYS_OF_MONTH = Wording("{days}/{of} of a month", "{days}/{of} mesiaca")
_DAYS_OF_YEAR = Wording("{days} × 12/365 of a month", "{days} × 12/365 mesiaca")


class Monthly(NamedTuple):
    """`size` units at a monthly price, on `days` of the terms' month."""

    code: str
    size: Decimal
    unit: str
    price: Decimal
    clause: str
    what: Phrase
    terms: Terms
    days: int
    rule: DayRule | None = None  # in place of the rate's own


def prorated(items: Iterable[Monthly]) -> list[Charge]:
    """Equal items are joined first: two rows that fill a month between them cost what one row would."""
    groups: dict[tuple[str, Decimal, str, Decimal, DayRule], list[Monthly]] = {}
    for item in items:
        if item.days:
            groups.setdefault((item.code, item.size, item.unit, item.price, _rule_of(item)), []).append(item)
    return [_charge(group, key[-1]) for key, group in groups.items()]


def _rule_of(item: Monthly) -> DayRule:
    part_month = item.terms.rate.part_month
    assert part_month is not None
    return item.rule or (part_month.yearly_rule if item.terms.yearly else None) or part_month.rule


def _charge(group: list[Monthly], rule: DayRule) -> Charge:
    days_in: Counter[Month] = Counter()
    for item in group:
        days_in[item.terms.month] += item.days
    parts = {month: days for month, days in days_in.items() if rule == "every_day" or days < month.days}
    whole = len(days_in) - len(parts)
    months = Decimal(whole)
    time = [_MONTH() if whole == 1 else _MONTHS(count=whole)] if whole else []
    if rule == "days_of_month":
        months += sum(Decimal(days) / month.days for month, days in parts.items())
        time += [_DAYS_OF_MONTH(days=days, of=month.days) for month, days in parts.items()]
    elif parts:
        months += Decimal(12 * sum(parts.values())) / 365
        time.append(_DAYS_OF_YEAR(days=sum(parts.values())))
    first = group[0]
    part_month = first.terms.rate.part_month
    clause = f"{first.clause}, {part_month.clause}" if parts and part_month and not first.rule else first.clause
    unit = f"{first.unit}-month" if first.unit else "month"
    working = (_FOR(what=first.what, time=time),)
    return Charge(first.code, first.size * months, unit, first.price, clause, working, first.terms.decision)
