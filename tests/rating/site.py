"""Drives the rating core as billing does, but with no gap estimates and no documents."""

from collections import defaultdict
from functools import cache

from gridbill.contracts.terms import terms_in
from gridbill.messages import Contract
from gridbill.metering.calendar import month_named, month_of_day, months_between
from gridbill.metering.month import ReadingSet
from gridbill.metering.totals import totals_by_zone
from gridbill.rating.bills import rate_month
from gridbill.rating.links import NO_LINKS, Peer, links_for
from gridbill.rating.subperiod import Subperiod
from gridbill.settings.tariff_files import load_catalog
from gridbill.tariffs.catalog import Catalog
from gridbill.tariffs.taxes import Taxes
from tests.cases.loader import Case, amounts

VN = {"operator": "enstra", "rate": "X2", "mrk_kw": 700, "rk_kw": 500}
JUNE = {"from": "2026-06-01", "to": "2026-07-01"}


@cache
def shipped():
    return load_catalog(None)


def edited(operator, *replacements):
    """A catalog of one shipped file with some of its text replaced, as a user would."""
    name, text = next(item for item in shipped().sources.items() if item[0].startswith(operator))
    for old, new in replacements:
        assert old in text
        text = text.replace(old, new)
    return Catalog({name: text})


def fields(start="2026-06-01", **terms):
    return {"point": "P1", "customer": "A", "from": start, **terms}


def row(start="2026-06-01", **terms):
    return Contract.model_validate(fields(start, **terms))


def site(contracts, load, **options):
    return Site(Case("", contracts, load, {}), **options)


class Site:
    def __init__(self, case, catalog=None, taxes=None):
        self.catalog, self.taxes = catalog or shipped(), taxes or Taxes()
        self.readings = ReadingSet(case.rows())
        self.contracts = defaultdict(list)
        for contract in sorted(case.contract_rows(), key=lambda contract: contract.first_day):
            self.contracts[contract.point].append(contract)
        self.months_fetched = []

    def subperiods(self, month, point="P1"):
        month = month_named(str(month))
        series = self.readings.series(point, month)
        found = []
        for terms in terms_in(month, self.contracts[point], self.catalog):
            metered = totals_by_zone(series, month.first_quarter, terms.slots, terms.zones)
            missing = len(terms.slots) - sum(totals.quarter_hours for totals in metered.values())
            peers = [
                Peer(other, rows, self._imports(other, month))
                for other, rows in self.contracts.items()
                if other in (terms.contract.backup_of, terms.contract.shares_rk_of)
                or any(each.shares_rk_of == point for each in rows)
            ]
            links = links_for(terms, self._imports(point, month), peers, self.catalog) if peers else NO_LINKS
            found.append(Subperiod(terms, metered, missing=missing, links=links))
        return found

    def _imports(self, point, month):
        return [cell and cell[0] for cell in self.readings.series(point, month)]

    def bills(self, month, point="P1"):
        def history(earlier):
            self.months_fetched.append(earlier.name)
            return self.subperiods(earlier, point)

        return rate_month(self.subperiods(month, point), history, self.contracts[point], self.taxes)

    def months(self, point):
        """Those with readings; for an unmetered point, those of its contract."""
        rows = self.contracts[point]
        return self.readings.months(point) or months_between(
            month_of_day(rows[0].first_day), month_of_day(rows[-1].last_day)
        )

    def all_bills(self):
        return [
            (point, bill)
            for point in self.contracts
            for month in self.months(point)
            for bill in self.bills(month, point)
        ]

    def amounts(self, bills=None):
        return amounts(
            {"point": point, "customer": bill.customer, "period": {"from": str(bill.first_day)}}
            | {"lines": [line.model_dump() for line in bill.lines]}
            for point, bill in bills or self.all_bills()
        )

    def june(self, point="P1"):
        return self.amounts([(point, bill) for bill in self.bills("2026-06", point)])[f"{point} A 2026-06"]
