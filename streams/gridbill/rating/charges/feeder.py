"""An additional feeder's capacity."""

from collections.abc import Iterator, Sequence, Set
from datetime import date
from decimal import Decimal

from gridbill.decimals import plain
from gridbill.rating.charges.billed_rk import BilledRk
from gridbill.rating.charges.monthly import Monthly
from gridbill.rating.subperiod import Subperiod
from gridbill.tariffs.parts import RkType
from gridbill.tariffs.regimes import Feeder
from gridbill.wording.phrases import Exactly, Wording

_REDUCED = Wording("additional feeder, {rk}", "ďalšie napájacie vedenie, {rk}")
_PERCENT = Wording("{feeder} at {percent} % of {price} €/{unit}", "{feeder} za {percent} % z {price} €/{unit}")
_STEP = Wording(
    "{feeder}; the {above} MW above {limit} MW, at {percent} %, count as {counted} MW",
    "{feeder}; {above} MW nad {limit} MW, za {percent} %, sa počíta ako {counted} MW",
)
_FULL = Wording(
    "additional feeder with no standard feeder of at least its RK, so the full price on {rk}",
    "ďalšie napájacie vedenie bez štandardného s aspoň rovnakou RK, preto plná cena za {rk}",
)
_ALONE = Wording(
    "additional feeder with no standard feeder, so the full price on {rk}",
    "ďalšie napájacie vedenie bez štandardného, preto plná cena za {rk}",
)
_IN_USE = Wording(
    "additional feeder in use this month, so the full price on {rk}",
    "ďalšie napájacie vedenie sa v tomto mesiaci použilo, preto plná cena za {rk}",
)
_SIMULTANEOUS = Wording(
    "both feeders drew at once (days of the month: {days}), so the full price on {rk}",
    "súčasný odber oboma vedeniami (dni v mesiaci: {days}), preto plná cena za {rk}",
)


def feeder_price(rule: Feeder, full_price: Decimal, rk_type: RkType) -> Decimal:
    if rule.per_mw:
        return rule.per_mw.of(rk_type)
    assert rule.percent is not None
    return plain(full_price * rule.percent / 100, 12)


def feeder_items(
    subperiod: Subperiod, month: Sequence[Subperiod], rule: Feeder, rk: BilledRk, waived: Set[date]
) -> Iterator[Monthly]:
    """`month` is all of the customer's subperiods in the subperiod's month. Nothing is paid on `waived` days."""
    terms, links = subperiod.terms, subperiod.links
    full = Monthly("capacity", rk.size, rk.unit, rk.price, rk.clause, rk.what, terms, terms.days - len(waived))
    if rule.in_use_clause and any(each.import_kwh for each in month if each.terms.contract.backup_of):
        yield full._replace(clause=rule.in_use_clause, what=_IN_USE(rk=rk.what))
        return
    reduced, simultaneous = len({*links.reduced_days} - waived), sorted({*links.simultaneous_days} - waived)
    what = (_FULL if rule.full_price_clause else _ALONE)(rk=rk.what)
    clause = rule.full_price_clause or rule.clause
    yield full._replace(clause=clause, what=what, days=full.days - reduced - len(simultaneous))
    if rule.simultaneous_clause:
        what = _SIMULTANEOUS(days=", ".join(str(day.day) for day in simultaneous), rk=rk.what)
        yield full._replace(clause=rule.simultaneous_clause, what=what, days=len(simultaneous), rule="days_of_year")
    if terms.decision.readings.simultaneous_days == "on_top":
        reduced += len(simultaneous)

    size, what = rk.size, _REDUCED(rk=rk.what)
    if rule.percent:
        what = _PERCENT(feeder=what, percent=rule.percent, price=Exactly(rk.price), unit=rk.unit)
        if rule.step and rk.unit == "MW" and (above := size - rule.step.above_mw) > 0:
            counted = above * rule.step.percent / rule.percent
            size = rule.step.above_mw + counted
            step = rule.step
            what = _STEP(feeder=what, above=above, limit=step.above_mw, percent=step.percent, counted=Exactly(counted))
    price = feeder_price(rule, rk.price, rk.rk_type)
    yield full._replace(size=size, price=price, clause=rule.clause, what=what, days=reduced)
