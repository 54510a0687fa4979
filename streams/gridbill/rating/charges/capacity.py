"""What is paid by the month for power: import RK or export RK, and a reserved transformer."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from gridbill.contracts.reservation import COS_PHI, ZERO
from gridbill.contracts.row_days import days_from
from gridbill.contracts.terms import Terms
from gridbill.rating.charges.billed_rk import BilledRk, billed_rk
from gridbill.rating.charges.feeder import feeder_items
from gridbill.rating.charges.monthly import Monthly
from gridbill.rating.subperiod import Subperiod
from gridbill.tariffs.prices import ExportCapacity
from gridbill.wording.phrases import Exactly, Wording

_EXPORT = Wording("export RK {kw} kW, {percent} % of {mrk} kW", "RK dodávky {kw} kW, {percent} % z {mrk} kW")
_ROUNDED_UP = Wording("{what} rounded up", "{what} zaokrúhlené nahor")
_HIGHER = Wording("{export}, in place of the lower import RK of {kw} kW", "{export}, namiesto nižšej RK odberu {kw} kW")
_TRANSFORMER = Wording("RK {kw} kW ÷ {cos}", "RK {kw} kW ÷ {cos}")


def capacity_items(month: Sequence[Subperiod], trial: BilledRk | None = None) -> Iterator[Monthly]:
    """Of one customer's month. `trial` is the RK of its days in trial operation."""
    if trial:
        for subperiod in month:
            terms = subperiod.terms
            if terms.trial and terms.trial.whole_month and not _export_replaces(terms, trial.kw):
                yield from items_at(trial, subperiod, month, whole_month=True)
                return
    for subperiod in month:
        rk = trial if subperiod.terms.trial else billed_rk(subperiod, month)
        yield from items_at(rk, subperiod, month)


def _export_replaces(terms: Terms, import_kw: Decimal) -> bool:
    higher_rk = terms.decision.readings.import_and_export != "both"
    return higher_rk and terms.reservation.export_rk_kw > import_kw


def items_at(
    rk: BilledRk | None, subperiod: Subperiod, month: Sequence[Subperiod], *, whole_month: bool = False
) -> Iterator[Monthly]:
    """What the subperiod pays with this as its import RK."""
    terms = subperiod.terms
    period = terms.month if whole_month else terms
    days = set(days_from(period.first_day, period.last_day))
    rate, contract = terms.rate, terms.contract
    import_kw = rk.kw if rk else ZERO
    import_days = days - terms.waived_days("capacity")
    if rate.export_capacity and terms.reservation.export_rk_kw and "export_capacity" not in terms.exempt:
        both = terms.decision.readings.import_and_export == "both"
        if both or _export_replaces(terms, import_kw):
            export_waived = terms.waived_days("export_capacity")
            export = _export_item(terms, rate.export_capacity, len(days - export_waived))
            if rk and not both:
                export = export._replace(what=_HIGHER(export=export.what, kw=import_kw))
                import_days &= export_waived
            yield export
    if rk is None:
        return
    if import_days and "capacity" not in terms.exempt:
        if contract.backup_of and rate.feeder and not whole_month:
            yield from feeder_items(subperiod, month, rate.feeder, rk, days - import_days)
        else:
            yield Monthly("capacity", rk.size, rk.unit, rk.price, rk.clause, rk.what, terms, len(import_days))
    if contract.reserved_transformer and (price := rate.reserved_transformer):
        what = _TRANSFORMER(kw=rk.kw, cos=Exactly(COS_PHI))
        yield Monthly("transformer", rk.kw / 1000 / COS_PHI, "MVA", price.per_mva, price.clause, what, terms, len(days))


def _export_item(terms: Terms, rule: ExportCapacity, days: int) -> Monthly:
    reservation, capacity = terms.reservation, terms.rate.capacity
    what = _EXPORT(kw=reservation.export_rk_kw, percent=rule.rk_percent, mrk=reservation.export_mrk_kw)
    if 100 * reservation.export_rk_kw > rule.rk_percent * reservation.export_mrk_kw:
        what = _ROUNDED_UP(what=what)
    if rule.per_kw is not None:
        return Monthly("export_capacity", reservation.export_rk_kw, "kW", rule.per_kw, rule.clause, what, terms, days)
    assert capacity is not None
    price, unit = capacity.price(12)
    size = reservation.billed_units(reservation.export_rk_kw, unit, capacity)
    return Monthly("export_capacity", size, unit, price, rule.clause, what, terms, days)
