"""A closed month keeps the decision file that the first release pinned to it, with that file's rules."""

import gzip
from pathlib import Path

import msgspec
import pytest

from gridbill.invoicing.rulebook import unpack
from gridbill.stored import journal
from tests.rating.site import fields, site

SAMPLE = Path(__file__).parents[1] / "stored" / "stored-format-1.gz"
HBP = {"operator": "hbp", "rate": "VN", "mrk_kw": 700}
SEASONAL = {"operator": "enstra", "rate": "X2", "mrk_kw": 700, "seasonal": True}


@pytest.fixture(scope="module")
def released():
    records = map(journal.decode, msgspec.msgpack.decode(gzip.decompress(SAMPLE.read_bytes()))["journal"])
    return unpack(next(record for record in records if isinstance(record, journal.Rules)).packed).catalog


def flat(first, end, kwh, point="P1"):
    return {"point": point, "from": first, "to": end, "import_kwh": kwh}


@pytest.mark.parametrize(
    ("rows", "load", "code", "then", "now"),
    [
        # 20 % and 30 % of 100 kW × 0.9116
        (
            [fields("2019-06-01", operator="termming", rate="producer", export_mrk_kw=100)],
            [flat("2019-06-01", "2019-07-01", 0)],
            *("export_capacity", "18.23", "27.35"),
        ),
        # 11 and 10.4 kW × 0.9574
        (
            [fields(operator="mark2", rate="producer", export_mrk_kw=52)],
            [flat("2026-06-01", "2026-07-01", 0)],
            *("export_capacity", "10.53", "9.96"),
        ),
        # 1,000 kW together: 200 kW × 5 × 5.4336
        (
            [
                fields("2019-06-01", **HBP, rk_kw=800, shared_mrk_kw=1400),
                fields("2019-06-01", **HBP, point="P2", shares_rk_of="P1"),
            ],
            [flat("2019-06-01", "2019-07-01", 125, point) for point in ("P1", "P2")],
            *("rk_overrun", "5433.60", None),
        ),
        # 350 kW × 9.4696 − 35 kW × 6.764, for ending after the season
        (
            [fields("2026-10-01", **SEASONAL, rk_kw=500), fields("2026-11-01", **SEASONAL, rk_kw=35, to="2026-11-30")],
            [flat("2026-10-01", "2026-11-01", 80), flat("2026-11-01", "2026-12-01", 8)],
            *("true_up", "3077.62", None),
        ),
        # 3 × 100 A × 0.2202, and 15 % of it
        (
            [
                fields(operator="mark2", rate="C2-X3", breaker_a=100, backup_of="P2"),
                fields(operator="mark2", rate="C2-X3", breaker_a=100, point="P2"),
            ],
            [flat("2026-06-01", "2026-07-01", 0, point) for point in ("P1", "P2")],
            *("capacity", "66.06", "9.91"),
        ),
    ],
)
def test_the_released_file_bills_as_it_did(released, rows, load, code, then, now):
    def last_amount(catalog):
        amounts = site(rows, load, catalog=catalog).amounts()
        return amounts[max(key for key in amounts if key.startswith("P1"))].get(code)

    assert (last_amount(released), last_amount(None)) == (then, now)
