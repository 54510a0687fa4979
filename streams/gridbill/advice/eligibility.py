"""What the readings and the contract can tell about a point's right to a rate."""

from collections.abc import Iterator

from gridbill.advice.tenure import Tenure
from gridbill.contracts.reservation import ZERO
from gridbill.contracts.zones import clock_quarters
from gridbill.metering.totals import NT_ZONE
from gridbill.rating.subperiod import Subperiod
from gridbill.tariffs.rate import Rate


def ruled_out(rate: Rate, tenure: Tenure) -> str | None:
    """Why the point cannot have the rate. Phases and metering are left to admission."""
    if (rule := rate.eligibility) is None:
        return None
    kwh = tenure.a_year(sum((subperiod.import_kwh for subperiod in tenure.subperiods), ZERO))
    drawn = f"the point draws {kwh:,.0f}" + ("" if tenure.is_one_year else f", scaled from {tenure.billed_days} days")
    if rule.annual_kwh_below is not None and kwh >= rule.annual_kwh_below:
        return f"it is for under {rule.annual_kwh_below:,} kWh a year, and {drawn} ({rule.clause})"
    if rule.annual_kwh_from is not None and kwh < rule.annual_kwh_from:
        return f"it is for {rule.annual_kwh_from:,} kWh a year or more, and {drawn} ({rule.clause})"
    if rule.no_export and any(subperiod.terms.contract.export_mrk_kw for subperiod in tenure.subperiods):
        return f"it is not for points that export ({rule.clause})"
    if rate.distribution and rate.distribution.nt_eur is not None and not any(map(_has_low_band, tenure.subperiods)):
        return "it has two prices, and neither the readings nor nt_hours tell VT from NT"
    return None


def open_conditions(rate: Rate, tenure: Tenure) -> Iterator[str]:
    """What only the operator can confirm, for a point that is not on the rate yet."""
    if (rule := rate.eligibility) is None:
        return
    if rule.needs:
        yield f"{rule.needs} ({rule.clause})"
    agreed_quarters = len(clock_quarters(tenure.subperiods[-1].terms.contract.nt_hours))
    if rule.nt_hours_a_day and agreed_quarters < 4 * rule.nt_hours_a_day:
        yield f"the meter has a low band of {rule.nt_hours_a_day} hours a day ({rule.clause})"
    if rate.seasonal and rate.seasonal.season == "busiest_months":
        yield f"each year passes the test of seasonal use, or a true-up is added ({rate.seasonal.clause})"


def _has_low_band(subperiod: Subperiod) -> bool:
    return any(zone & NT_ZONE for zone in subperiod.metered)
