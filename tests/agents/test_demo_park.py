"""The demo's story holds in any month, also after the shipped decisions have expired."""

import pytest

from gridbill.demo.park import Park
from gridbill.invoicing.calculator import Contracts, bill_all
from gridbill.metering.calendar import month_named
from gridbill.metering.month import ReadingSet
from gridbill.settings.tariff_files import load_catalog
from tests.support.simulator import rulebook


@pytest.mark.parametrize("name", ["2026-11", "2027-02", "2028-03", "2031-10", "2032-01", "2032-04"])
def test_one_overruns_one_has_a_poor_power_factor_and_one_is_clean(tmp_path, name):
    park, month = Park.shipped(), month_named(name)
    park.write_decision(tmp_path)
    rules = rulebook(load_catalog(tmp_path))
    readings = ReadingSet(park.rows(range(month.first_quarter, month.first_quarter + month.slots)))
    invoices = bill_all(
        Contracts(park.contracts(month.first_day), rules.catalog), readings, rules, issued_on=month.last_day
    )
    penalties = {
        each.point: {line.code for line in each.lines} - {"capacity", "distribution", "losses"} for each in invoices
    }
    assert penalties == {"SAWMILL-1": {"rk_overrun"}, "COLDSTORE-2": {"power_factor"}, "OFFICES-3": set()}
