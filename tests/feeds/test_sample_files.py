"""Files of samples, as devices and spreadsheets write them."""

import gzip
import json
from datetime import datetime
from decimal import Decimal

import pytest

from gridbill.errors import UserError
from gridbill.feeds.sample_files import read_sample_files
from gridbill.importers.options import options_from

EXPECTED = [("007", 1_777_882_890, Decimal("1604679.68")), ("007", 1_777_882_920, Decimal("1604683.2"))]
PLAIN = "point,at,import_total_kwh\n007,2026-05-04T10:21:30+02:00,1604679.68\n007,2026-05-04T08:22:00Z,1604683.200\n"


def read(tmp_path, *contents, **options):
    paths, reports = [tmp_path / f"samples-{number}" for number in range(len(contents))], []
    for path, content in zip(paths, contents, strict=True):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
    samples = [json.loads(each) for each in read_sample_files(paths, options_from(None, options), reports.append)]
    return samples, [warning for report in reports for warning in report.warnings]


def states(samples):
    return [(s["point"], datetime.fromisoformat(s["at"]).timestamp(), Decimal(s["import_total_kwh"])) for s in samples]


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (PLAIN, {}),
        (gzip.compress(PLAIN.encode()), {}),
        (
            '{"point": "007", "at": "2026-05-04T10:21:30+02:00", "import_total_kwh": 1604679.68}\n'
            '{"point": "007", "at": 1777882920000, "import_total_kwh": "1604683.2", "import_kw": null}\n',
            {},
        ),
        (
            "Hala 2\r\n\r\nDátum;Čas;Stav odber [Wh]\r\n4.5.2026;10:22:00;1 604 683 200\r\n"
            "4.5.2026;10:21:30;1 604 679 680,0\r\nSpolu;;\r\n".encode("cp1250"),
            {"point": "007"},
        ),
        (
            "t,E\n2026-05-04 08:21:30,40116.992\n2026-05-04 08:22:00,40117.08\n",
            {"point": "007", "columns": ["at=t", "import_total_kwh=2"], "time_zone": "UTC", "multiplier": "200/5"},
        ),
    ],
    ids=["plain", "gzip", "JSON Lines", "Slovak, newest first", "with options"],
)
def test_forms(tmp_path, content, options):
    samples, warnings = read(tmp_path, content, **options)
    assert (states(samples), warnings) == (EXPECTED, [])


def test_files_may_be_named_in_any_order(tmp_path):
    header, first, second = PLAIN.splitlines(keepends=True)
    assert states(read(tmp_path, header + second, header + first)[0]) == EXPECTED


def test_a_clock_that_goes_back_once_keeps_the_files_order(tmp_path):
    times = [1_777_882_890 + 30 * step - (3600 if step >= 50 else 0) for step in range(100)]
    samples, _ = read(tmp_path, "point,at,import_total_kwh\n" + "".join(f"P,{at},{n}\n" for n, at in enumerate(times)))
    assert [at for _, at, _ in states(samples)] == times


def test_a_bad_row_is_named_and_sent_on_to_be_rejected(tmp_path):
    samples, warnings = read(tmp_path, PLAIN + "007,2026-05-04T10:22:30+02:00,ERR\n007,2026-05-04T10:23:00Z,1,5\n")
    assert [each.get("row") for each in samples] == [None, None, 4, 5]
    assert (samples[2]["import_total_kwh"], samples[3]["at"]) == ("unreadable", "unreadable")
    assert "row 4: 'ERR' is not a number" in warnings[0]
    assert "row 5: has more cells" in warnings[1]


def test_a_misspelt_column_is_not_passed_over_in_silence(tmp_path):
    _, warnings = read(tmp_path, "point,at,import_kw,exprot_total_kwh\nP,2026-05-04T10:22:30Z,1,2\n")
    assert "'exprot_total_kwh': no field of a sample" in warnings[0]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("point,start,import_kwh\nP,2026-05-04T10:15:00+02:00,1\n", "without --samples"),
        ("at,import_kw\n2026-05-04T10:15:00+02:00,1\n", "--point"),
        ("point,at,import_kw\nP,01/02/2026 10:15:00,1\n", "--date-order"),
        ("point,at,import_kw,import_kw\nP,2026-05-04T10:15:00+02:00,1,2\n", "several columns for import_kw"),
        (b"", "is empty"),
    ],
)
def test_a_file_that_cannot_be_understood_is_refused(tmp_path, content, cause):
    with pytest.raises(UserError, match=f"samples-0.*{cause}"):
        read(tmp_path, content)


def test_a_time_in_the_hour_that_spring_skips_is_one_bad_row(tmp_path):
    samples, warnings = read(tmp_path, "point,at,import_total_kwh\nP,2026-03-29 01:59:30,1\nP,2026-03-29 02:30:00,2\n")
    assert [each["at"] for each in samples] == ["2026-03-29T00:59:30Z", "unreadable"]
    assert "clocks skipped" in warnings[0]
