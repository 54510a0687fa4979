"""Plain readings must mean in a file what they mean on the topic."""

import csv
import io
import json
import tracemalloc
from decimal import Decimal

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from typer.testing import CliRunner

from gridbill.cli.main import app
from gridbill.importers.files import records
from gridbill.messages import Reading
from gridbill.messages.reading import CHANNELS
from gridbill.metering.cells import fields_of, rows_of
from gridbill.metering.month import ReadingSet
from tests.importers.desk import SAMPLES, starts, table

energies = st.one_of(
    st.decimals(0, 200, places=3), st.decimals(0, 1, places=7), st.decimals(0, 10**9 - 1, places=6)
).map(lambda energy: format(energy, "f"))
messages = st.fixed_dictionaries(
    {
        "point": st.sampled_from(["007", "Píla, a. s.", "Total", "#1"]),
        "start": st.sampled_from([start.isoformat() for start in starts("2026-10-25 01:45", 9)]),
        "version": st.integers(0, 2),
    },
    optional=dict.fromkeys(CHANNELS, energies)
    | {"band": st.sampled_from(["VT", "NT"]), "quality": st.sampled_from(["measured", "estimated"])},
).filter(lambda fields: set(fields) & set(CHANNELS))


def as_csv(readings):
    writer = csv.DictWriter(text := io.StringIO(), list(Reading.model_fields))
    writer.writeheader()
    writer.writerows(readings)
    return text.getvalue()


def as_streamed(readings):
    merged = ReadingSet(row for fields in readings for row in rows_of(Reading(**fields)))
    return [fields for row in merged.rows() for fields in fields_of(row)]


@given(st.lists(messages, max_size=12))
@settings(max_examples=60, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
def test_every_way_in_agrees_with_the_stream(desk, readings):
    expected = as_streamed(readings)
    assert desk.read(as_csv(readings)) == expected
    assert desk.read(as_csv(readings) + "\n") == expected  # An empty row takes it off the quick way.
    assert desk.read(json.dumps(readings, indent=1)) == expected
    assert desk.read(*(as_csv([fields]) for fields in readings)) == expected
    assert desk.read(as_csv(expected)) == expected


def test_a_reading_with_an_end(desk):
    step = {"point": "P", "start": "2026-01-01T00:00:00+01:00", "end": "2026-01-03T00:00:00+01:00", "version": 2}
    step |= {"import_kwh": "100.000001", "import_nt_kwh": "33", "export_kwh": "7"}
    assert desk.read(as_csv([step])) == desk.read(json.dumps(step)) == as_streamed([step])


def test_the_command_prints_what_it_reads_back(desk):
    marked = desk.save(table("od;+A kWh;Status;-A kWh;Status;Pásmo", "1.1.2026 10:00;1;odhad;2;OK;NT"))
    files = [marked, SAMPLES / "zsd-autumn.xls", SAMPLES / "ssd-spring.csv"]
    result = CliRunner().invoke(app, ["readings", *map(str, files), "--point", "Píla"])
    assert result.stdout.startswith("point,start,import_kwh,")
    assert "ZSD export" in result.stderr
    assert desk.read(result.stdout) == desk.read(*files, point="Píla")


def test_json_in_any_wrapping_and_longer_than_the_buffer(desk, monkeypatch):
    monkeypatch.setattr(records, "MIB", 50)
    readings = [{"start": start.isoformat(), "import_kwh": 1.234} for start in starts("2026-06-01", 30)]
    lines = "\n".join(map(json.dumps, [readings[0], readings[1:9], *readings[9:]]))
    for content in (lines, json.dumps(readings), json.dumps({"point": "P", "readings": readings})):
        assert desk.read(content, point="P").values() == [Decimal("1.234")] * 30
    assert "cut short" in desk.refusal(json.dumps(readings)[:-1], point="P")
    assert "line 24 is not valid JSON" in desk.refusal(lines + '\n{"start": }', point="P")


@pytest.mark.parametrize("content", ["point,start,import_kwh\n", "[]"])
def test_no_readings_is_no_error(desk, content):
    assert desk.read(content) == []


def test_a_misspelt_column_is_an_error_and_a_foreign_one_is_not(desk):
    content = table("point,start,import_kwh,inductve_kvarh", "P,2026-06-01T00:00:00Z,1,2")
    assert "did you mean inductive_kvarh?" in desk.refusal(content)
    assert desk.read(content, columns=["ignore=inductve_kvarh"]).values() == [1]
    assert desk.read(content.replace("inductve_kvarh", "remark")).values() == [1]


@pytest.mark.parametrize("cell", ["-1", "inf", "1_0", "1.2.3", "1000000000"])
def test_the_quick_way_lets_nothing_bad_through(desk, cell):
    rows = [f"P,{start.isoformat()},1.5" for start in starts("2026-06-01", 1200)]
    rows[700] = rows[700].replace("1.5", cell)
    assert "row 702" in desk.refusal(table("point,start,import_kwh", *rows))


def test_memory_follows_the_readings_and_not_the_file(desk):
    rows = [f"P,{start.isoformat()},1,{'x' * 1000}" for start in starts("2026-06-01", 96)]
    path = desk.save(table("point,start,import_kwh,remark", *rows * 200))
    desk.read(table("point,start,import_kwh"))
    tracemalloc.start()
    found = desk.read(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert len(found) == 96
    assert peak < path.stat().st_size / 3
