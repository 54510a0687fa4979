"""Charges for each kVArh: capacitive energy supplied, and inductive energy drawn."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Literal

from gridbill.contracts.reservation import ZERO
from gridbill.contracts.terms import Terms
from gridbill.metering.cells import from_micro
from gridbill.rating.charges.charge import Charge
from gridbill.rating.charges.power_factor import NO_LOAD
from gridbill.rating.subperiod import Subperiod
from gridbill.tariffs.prices import ReactivePrice
from gridbill.wording.phrases import Wording

ReactiveCode = Literal["reactive_supply", "reactive_offtake"]
REACTIVE_CODES: tuple[ReactiveCode, ...] = ("reactive_supply", "reactive_offtake")
_CAPACITIVE = Wording("{kvarh} kVArh capacitive", "{kvarh} kVArh kapacitnej energie")
_INDUCTIVE = Wording("{kvarh} kVArh inductive", "{kvarh} kVArh induktívnej energie")


def reactive_price(terms: Terms, code: ReactiveCode) -> ReactivePrice | None:
    if code in terms.exempt:
        return None
    return terms.rate.reactive_supply if code == "reactive_supply" else terms.rate.reactive_offtake


def reactive_charges(month: Sequence[Subperiod], code: ReactiveCode) -> Iterator[tuple[Decimal, Charge]]:
    """Each with its kVArh."""
    for subperiod in month:
        terms = subperiod.terms
        if (price := reactive_price(terms, code)) is None:
            continue
        zones = subperiod.judged(code).values()
        if code == "reactive_supply":
            kvarh = from_micro(sum(totals.capacitive_micro for totals in zones))
            working = _CAPACITIVE(kvarh=kvarh)
        else:
            metered = from_micro(sum(totals.inductive_micro for totals in zones))
            no_load = terms.no_load_kvarh * sum(totals.quarter_hours for totals in zones)
            kvarh = metered + no_load
            working = _INDUCTIVE(kvarh=NO_LOAD(metered=metered, no_load=no_load) if no_load else kvarh)
        if kvarh > ZERO:
            quantity = kvarh / 1000 if price.per == "MVArh" else kvarh
            yield kvarh, Charge(code, quantity, price.per, price.eur, price.clause, (working,), terms.decision)
