"""An additional feeder's capacity."""

from collections.abc import Iterator
from decimal import Decimal

from gridbill.decimals import plain
from gridbill.rating.charges.billed_rk import BilledRk
from gridbill.rating.charges.monthly import Monthly
from gridbill.rating.subperiod import Subperiod
from gridbill.tariffs.parts import RkType
from gridbill.tariffs.regimes import Feeder
from gridbill.wording.phrases import Wording

_REDUCED = Wording("additional feeder, {rk}", "ďalšie napájacie vedenie, {rk}")
_PERCENT = Wording("{feeder} at {percent} % of {price} €/MW", "{feeder} za {percent} % z {price} €/MW")
_STEP = Wording(
    "{feeder}; the {above} MW above {limit} MW, at {percent} %, count as {counted} MW",
    "{feeder}; {above} MW nad {limit} MW, za {percent} %, sa počíta ako {counted} MW",
)
_FULL = Wording(
    "additional feeder with no standard feeder of at least its RK, so the full price on {rk}",
    "ďalšie napájacie vedenie bez štandardného s aspoň rovnakou RK, preto plná cena za {rk}",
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


def feeder_items(subperiod: Subperiod, rule: Feeder, rk: BilledRk) -> Iterator[Monthly]:
    terms, links = subperiod.terms, subperiod.links
    reduced, simultaneous = len(links.reduced_days), len(links.simultaneous_days)
    full = Monthly("capacity", rk.size, rk.unit, rk.price, rk.clause, rk.what, terms, terms.days)
    yield full._replace(clause=rule.full_price_clause, what=_FULL(rk=rk.what), days=terms.days - reduced - simultaneous)
    listed = ", ".join(str(day.day) for day in links.simultaneous_days)
    what = _SIMULTANEOUS(days=listed, rk=rk.what)
    yield full._replace(clause=rule.simultaneous_clause, what=what, days=simultaneous, rule="days_of_year")

    size, what = rk.size, _REDUCED(rk=rk.what)
    if rule.percent:
        what = _PERCENT(feeder=what, percent=rule.percent, price=rk.price)
        if rule.step and (above := size - rule.step.above_mw) > 0:
            counted = above * rule.step.percent / rule.percent
            size = rule.step.above_mw + counted
            what = _STEP(feeder=what, above=above, limit=rule.step.above_mw, percent=rule.step.percent, counted=counted)
    if terms.decision.readings.simultaneous_days == "on_top":
        reduced += simultaneous
    price = feeder_price(rule, rk.price, terms.contract.rk_type)
    yield full._replace(size=size, price=price, clause=rule.clause, what=what, days=reduced)
