"""The demo's story holds in any month, also after the shipped decisions have expired."""

import pytest

from gridbill.demo.park import Park
from gridbill.demo.scene import play
from gridbill.invoicing.calculator import Contracts, bill_all
from gridbill.messages import Alert
from gridbill.metering.calendar import month_named
from gridbill.metering.month import ReadingSet
from gridbill.settings.tariff_files import load_catalog
from tests.support.meters import forecasts
from tests.support.simulator import World, rulebook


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


async def test_the_scenes_warning_comes_before_it_is_heeded_and_asks_no_more_than_is_done(tmp_path):
    park, month, said, heard = Park.shipped(), month_named("2026-11"), [], []
    park.write_decision(tmp_path)
    world, quarter = World(rules=rulebook(load_catalog(tmp_path))), park.scene.quarter_in(month)
    world.send("contracts", [row.to_json() for row in park.contracts(month.first_day)])

    async def send(samples):
        world.send("samples", [each.to_json() for each in samples])

    async def next_forecast():
        heard.append(Alert(**forecasts(world)[len(heard)]))
        return heard[-1]

    _, _, (micro, *_) = await play(park.scene, quarter, send, next_forecast, said.append)
    assert [alert.state for alert in heard] == ["raised", "cleared"]
    assert heard[0].cut_kw < park.scene.shed_kw
    assert 4 * micro / 1e6 < heard[0].limit == 550
    assert "saved 2,705.60 €" in said[-1]  # 80 kW × 33.82 €

    await send([each for second in range(0, 300, 10) for each in park.samples((quarter + 9) * 900_000 + second * 1000)])
    assert (len(forecasts(world)), world.read("rejects")) == (2, [])
