"""Reading decision files, and choosing the one in force."""

from datetime import date
from decimal import Decimal
from pathlib import Path

import pytest

from gridbill.settings.tariff_files import expiry_warnings, load_catalog
from gridbill.tariffs.catalog import Catalog, TariffError
from tests.rating.site import shipped

SIXTH = (Path(__file__).parent / "sixth-operator.yaml").read_text()


def dated(number, first_day, last_day):
    return SIXTH.replace("0001/2026/E", number).replace("2026-01-01", first_day).replace("2027-12-31", last_day)


def test_prices_keep_their_printed_digits():
    text = SIXTH.replace("eur: 10,", "eur: 0.1234567890123456789010,").replace("clause: II.a", "clause: 3.10")
    price = Catalog({"a.yaml": text}).decisions[0].rates["X2"].distribution
    assert str(price.eur) == "0.1234567890123456789010"
    assert price.clause == "3.10"


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("eur: 10,", "eur: ten,", 15, "rates.X2.distribution.eur: Input should be a valid decimal"),
        ("eur: 10,", "eur: -10,", 15, "greater than or equal to 0"),
        ("eur: 10,", "eur: 59,10,", 15, "eur: write 59,10 as 59.10, with a decimal point"),
        ("eur: 10,", "eur: 1 000,00,", 15, "write 1 000,00 as 1000.00"),
        ("eur: 10,", 'eur: "0,025907",', 15, "rates.X2.distribution.eur: write 0,025907 as 0.025907"),
        ("eur: 10,", "eur: 59.10 €,", 15, "write 59.10 € as 59.10"),
        ("0.500: 20", "0,500: 20", 32, "write 0,500 as 0.500"),
        ("eur: 10,", "eur: .nan,", 15, "not a decimal number"),
        ("    losses:", "    loses:", 16, "rates.X2.loses: no such field"),
        (", clause: I.f", "", 20, "rates.X2.rk.clause: is required"),
        ("    losses:", "    distribution:", 16, "distribution is given twice"),
        ("eur: 8,", "eur: x,", 29, "rates.X2-N.distribution.eur"),
        ("62.747", "much", 19, "distribution_percent"),
        ("repriced_as: X2", "repriced_as: X9", 30, "must name a rate"),
        ("to: 2027-12-31", "to: 2025-12-31", 7, "to: is before from"),
        ("to: 2027-12-31", "to: 2027-02-30", 7, "not a date"),
        ("format: 1", "format: 2", 2, "format"),
        ("0.500: 20", "0.500: 2", 32, "must rise"),
        ("{eur: 30,", "{times: 5,", 17, "times needs eur or of"),
        ("    level: VN", "\tlevel: VN", 12, "not valid YAML"),
        ("Invented Park", "Invented\0Park", 4, "not valid YAML"),
        ("Invented Park", "!!python/name:print", 4, "not valid YAML"),
        (SIXTH, "", 1, "name: value"),
    ],
)
def test_a_fault_is_reported_once_with_its_file_and_line(old, new, line, cause):
    with pytest.raises(TariffError) as caught:
        Catalog({"own.yaml": SIXTH.replace(old, new)})
    [message] = str(caught.value).splitlines()
    assert message.startswith(f"own.yaml, line {line}: ")
    assert cause in message


def test_the_later_start_wins_and_the_earlier_resumes():
    catalog = Catalog({"a": SIXTH, "b": dated("2", "2026-06-11", "2026-06-20")})
    periods = catalog.periods("sixth", date(2025, 12, 31), date(2028, 1, 5))
    assert [(str(last), decision and decision.number) for _, last, decision in periods] == [
        ("2025-12-31", None),
        ("2026-06-10", "0001/2026/E"),
        ("2026-06-20", "2"),
        ("2027-12-31", "0001/2026/E"),
        ("2028-01-05", None),
    ]
    assert catalog.expiries() == {"sixth": date(2027, 12, 31)}


@pytest.mark.parametrize("twin", [SIXTH, dated("2", "2026-01-01", "2026-12-31")], ids=["number", "first day"])
def test_two_files_cannot_claim_the_same(twin):
    with pytest.raises(TariffError, match="b: a is also a decision of sixth"):
        Catalog({"a": SIXTH, "b": twin})


def test_an_own_file_replaces_the_shipped_one_with_its_number(tmp_path):
    text = shipped().sources["stelmo-0189-2025-E.yaml"]
    (tmp_path / "ours.yml").write_text(text.replace("eur: 0.0339", "eur: 0.04"), encoding="utf-8-sig")
    (tmp_path / "hbp-0160-2019-E.yaml").write_text(SIXTH)
    catalog = load_catalog(tmp_path)
    assert catalog.in_force("stelmo", date(2026, 1, 1)).rates["C2"].distribution.eur == Decimal("0.04")
    assert list(catalog.expiries()) == ["enstra", "hbp", "mark2", "sixth", "stelmo", "termming"]
    assert Catalog(catalog.sources).decisions == catalog.decisions


def test_unreadable_files_are_named(tmp_path):
    with pytest.raises(TariffError, match="nowhere: cannot read the folder"):
        load_catalog(tmp_path / "nowhere")
    (tmp_path / "old.yaml").write_bytes(SIXTH.replace("Invented Park", "Košice").encode("cp1250"))
    with pytest.raises(TariffError, match=r"old\.yaml, line 4: not UTF-8"):
        load_catalog(tmp_path)


def test_expiry_is_announced_90_days_before_the_first_uncovered_day():
    assert expiry_warnings(shipped(), ["enstra"], date(2027, 10, 2)) == []
    [warning] = expiry_warnings(shipped(), ["enstra", "enstra"], date(2027, 10, 3))
    assert "0316/2026/E expires on 2027-12-31" in warning
    expired, unknown = expiry_warnings(shipped(), ["hbp", "nobody"], date(2026, 6, 1))
    assert "expired on 2021-12-31" in expired
    assert unknown.startswith("nobody: no decision")


@pytest.mark.parametrize(("next_from", "warnings"), [("2028-01-01", 0), ("2028-02-01", 1)])
def test_only_a_seamless_successor_silences_the_warning(next_from, warnings):
    catalog = Catalog({"a": SIXTH, "b": dated("2", next_from, "2028-12-31")})
    assert len(expiry_warnings(catalog, ["sixth"], date(2027, 12, 1))) == warnings
