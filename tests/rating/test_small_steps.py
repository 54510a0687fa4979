"""One more kW, kWh or day moves a year's bills by no more than its price, except at a threshold that a clause names.

The prices are copied from the decisions. Each scenario is drawn from a seed, around the values at which rules meet.
"""

import random
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal
from functools import cache

import pytest

from gridbill.contracts.terms import terms_in
from gridbill.metering.calendar import month_of_day, months_between
from gridbill.metering.totals import Totals
from gridbill.rating.bills import rate_month
from gridbill.rating.links import NO_LINKS, Links
from gridbill.rating.subperiod import Subperiod
from gridbill.tariffs.taxes import Taxes
from tests.rating.site import row, shipped

DAY = timedelta(days=1)
MRK_KW = 400
CENTS = 0.02  # of rounding, in each line


@dataclass(frozen=True)
class Prices:
    """The dearest of each kind: a kW for a month, a kW over both limits, a kWh, and a month."""

    year: int
    reserved: float
    overrun: float
    kwh: float
    least_rk_kw: int = 200
    fixed: float = 0
    season_share: float = 0


RATES = {
    ("enstra", "X2"): Prices(2027, 9.4696, 20 * 9.4696, 0.0166, season_share=0.8),
    ("enstra", "C2"): Prices(2027, 1.3730, 10 * 2.1556, 0.065, season_share=0.8),
    ("hbp", "VN"): Prices(2020, 7.607, 20 * 7.607, 0.0129, 80, season_share=0.9),
    ("hbp", "C3"): Prices(2020, 1.5886, 20 * 1.7149, 0.0498, 80, season_share=0.9),
    ("mark2", "C2-X3"): Prices(2027, 1.01, 33.1939 + 99.5818, 0.0362),
    ("stelmo", "C2"): Prices(2027, 1.0497, 20 * 1.0497, 0.0428),
    ("termming", "C2"): Prices(2020, 0.9116, 0, 0.0415, 80),
    ("termming", "C11"): Prices(2020, 2.511, 0, 0.0287, fixed=35, season_share=0.9),
}
REGIMES = [
    *((rate, "plain") for rate in RATES if rate[1] != "C11"),
    *((rate, "seasonal") for rate, prices in RATES.items() if prices.season_share),
    *((rate, "trial") for rate in [("enstra", "X2"), ("hbp", "VN"), ("mark2", "C2-X3"), ("termming", "C2")]),
    *((rate, regime) for rate in RATES for regime in ("feeder", "export") if rate[1] != "C11"),
    *((rate, "type C") for rate in RATES if rate[1] in ("C2", "C3", "C2-X3")),
    (("hbp", "VN"), "traction"),
]


@dataclass(frozen=True)
class Year:
    rate: tuple[str, str]
    regime: str
    first_day: date
    last_day: date
    season: range  # of month numbers
    rk_kw: int
    low_rk_kw: int
    peak_kw: int
    kwh_a_day: int
    low_kwh_a_day: int
    mrk_kw: int = MRK_KW
    export_mrk_kw: int = 0
    extra_kwh: int = 0

    def rows(self):
        operator, rate = self.rate
        terms = {"operator": operator, "rate": rate, "mrk_kw": self.mrk_kw, "rk_kw": self.rk_kw, "to": self.last_day}
        terms |= {
            "seasonal": {"seasonal": True},
            "trial": {"trial": True},
            "feeder": {"backup_of": "P0"},
            "export": {"export_mrk_kw": self.export_mrk_kw},
            "type C": {"metering": "C", "rk_kw": None},
            "traction": {"shared_mrk_kw": 2 * self.mrk_kw},
        }.get(self.regime, {})
        if self.regime != "seasonal":
            return [row(self.first_day, **terms)]
        starts = self.first_day, *(date(self.first_day.year, n, 1) for n in (self.season.start, self.season.stop))
        rks_kw = self.low_rk_kw, self.rk_kw, self.low_rk_kw
        return [row(start, **terms | {"rk_kw": kw}) for start, kw in zip(starts, rks_kw, strict=True)]

    def measured(self, terms):
        busy = terms.month.number in self.season
        kwh = terms.days * (self.kwh_a_day if busy else self.low_kwh_a_day)
        kwh += self.extra_kwh * (terms.month.number == self.season.start)
        totals = Totals(len(terms.slots), import_micro=kwh * 10**6, peak_quarter=terms.quarters.start)
        totals.peak_micro = (self.peak_kw if busy else 10) * 250_000
        days = tuple(terms.first_day + step * DAY for step in range(terms.days))
        return Subperiod(terms, {0: totals}, links=Links(reduced_days=days) if self.regime == "feeder" else NO_LINKS)

    def months(self):
        return months_between(month_of_day(self.first_day), month_of_day(self.last_day))

    def cost_eur(self):
        rows = self.rows()
        history = cache(lambda month: [self.measured(terms) for terms in terms_in(month, rows, shipped())])
        bills = [bill for month in self.months() for bill in rate_month(history(month), history, rows, Taxes())]
        return sum((line.amount for bill in bills for line in bill.lines), Decimal(0))

    def passes_as_a_season(self):
        """ENSTRA 1.5.1, HBP 1.6.1 and TERMMING I.8.10 name this threshold."""
        kwh = {}
        for month in self.months():
            kwh[month.number] = sum(
                self.measured(terms).import_kwh for terms in terms_in(month, self.rows(), shipped())
            )
        season = sorted(kwh.values())[-7:] if self.rate[1] == "C11" else [kwh[number] for number in self.season]
        return sum(season) >= Decimal(str(RATES[self.rate].season_share)) * sum(kwh.values())


def drawn(rate, regime, seed):
    chance, prices = random.Random(f"{rate} {regime} {seed}"), RATES[rate]
    start, least = chance.randint(3, 5), prices.least_rk_kw
    season = range(start, start + chance.randint(1, 6))
    # In seasonal use, an RK on either side of the ordinary minimum is lawful.
    rk_kw = chance.choice([least - 1, least - 1, 60, 300] if regime == "seasonal" else [least + 1, 300, MRK_KW - 2])
    first_day = date(prices.year, 1, 1) + chance.choice([0, 1, 30, 31, 45]) * DAY
    # A year that ends early ends after its season: ENSTRA 1.5.1 names an end inside it.
    after_season = date(prices.year, season.stop, chance.choice([1, 15, 29, 30]))
    last_day = chance.choice([date(prices.year, 12, 30), after_season])
    peak_kw = chance.choice([rk_kw, rk_kw - 1, least, MRK_KW, MRK_KW + 7])
    export_mrk_kw = chance.choice([1, 999, 5 * rk_kw, 10 * rk_kw // 3])
    low_kwh = chance.choice([1, 100, 200])
    return Year(rate, regime, first_day, last_day, season, rk_kw, 21, peak_kw, 1000, low_kwh, MRK_KW, export_mrk_kw)


def steps(year):
    """Each a changed year, and the most that the change may cost or save."""
    prices, months = RATES[year.rate], len(year.months())
    # A trial bills up to 1.25 kW for each. On low voltage, a kW may be rounded up to two amperes on three phases.
    a_kw = months * 1.35 * prices.reserved + len(year.season) * prices.overrun
    for name in ("rk_kw", "low_rk_kw", "peak_kw", "mrk_kw", "export_mrk_kw"):
        if name != "export_mrk_kw" or not passes_the_import_rk(year):
            yield name, replace(year, **{name: getattr(year, name) + 1}), a_kw
    yield "a kWh", replace(year, extra_kwh=1), prices.kwh
    most_kw = max(1.25 * year.peak_kw, MRK_KW, 0.3 * year.export_mrk_kw)
    a_month = most_kw * prices.reserved + prices.fixed
    for name, step in (("first_day", -DAY), ("last_day", DAY)):
        changed = replace(year, **{name: getattr(year, name) + step})
        if changed.first_day.year == prices.year:
            days_a_month = 28
            if year.regime == "trial" and len(changed.months()) > months:
                days_a_month = 1  # ENSTRA 1.6.6 and HBP 1.7.4 bill a trial's month whole.
            elif step == DAY and (changed.last_day + DAY).day == 1:
                days_a_month = 21  # 29 days are 29 × 12/365 of a month, but all 30 are one: HBP 3.1.11, TERMMING I.6.
            yield name, changed, a_month / days_a_month + year.low_kwh_a_day * prices.kwh


def passes_the_import_rk(year):
    """Only the higher RK is paid, each at its own price: 154/2024 § 27(11), 18/2017 § 26(26)."""
    share = 30 if year.rate[0] in ("hbp", "termming") else 20
    return share * year.export_mrk_kw <= 100 * year.rk_kw < share * (year.export_mrk_kw + 1)


@pytest.mark.parametrize(("rate", "regime"), REGIMES, ids=lambda value: " ".join(value) if len(value) == 2 else value)
def test_a_small_step_costs_no_more_than_its_price(rate, regime):
    for seed in range(12 if regime == "seasonal" else 3):
        year = drawn(rate, regime, seed)
        cost_eur = year.cost_eur()
        for name, changed, most_eur in steps(year):
            if regime == "seasonal" and changed.passes_as_a_season() != year.passes_as_a_season():
                continue
            assert abs(changed.cost_eur() - cost_eur) <= most_eur + CENTS * len(year.months()), (name, year)
