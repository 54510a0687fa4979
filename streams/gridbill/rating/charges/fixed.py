"""The monthly payment per point, or per started step of an unmetered load."""

from collections.abc import Iterator, Sequence
from decimal import ROUND_CEILING, Decimal

from gridbill.rating.charges.monthly import Monthly
from gridbill.rating.subperiod import Subperiod
from gridbill.wording.phrases import Wording

_POINT = Wording("one point", "jedno odberné miesto")
_STEPS = Wording("{watts} W installed = {steps} × a started {step} W", "príkon {watts} W = {steps} × začatých {step} W")


def fixed_items(subperiods: Sequence[Subperiod]) -> Iterator[Monthly]:
    for subperiod in subperiods:
        terms = subperiod.terms
        if (fixed := terms.rate.fixed) is None:
            continue
        size, what, watts = Decimal(1), _POINT(), terms.contract.installed_w
        if fixed.per_started_w and watts:
            size = (watts / fixed.per_started_w).to_integral_value(ROUND_CEILING)
            what = _STEPS(watts=watts, steps=size, step=fixed.per_started_w)
        yield Monthly("fixed", size, "", fixed.eur, fixed.clause, what, terms, terms.days)
