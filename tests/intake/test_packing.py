"""What intake makes of raw bytes."""

import json
from datetime import datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gridbill.intake.packing import Packer
from gridbill.messages import Contract, Reading
from gridbill.messages.reading import CHANNELS
from gridbill.stored import journal
from tests.support.loads import contract
from tests.support.simulator import Record, World

NOW_MS = int(datetime.fromisoformat("2026-12-21T12:07:00+01:00").timestamp() * 1000)
GOOD = {"point": "P1", "start": "2026-05-04T10:15:00+02:00", "import_kwh": 61.25}
QUARTER = 1777882500 // 900


def pack(value, kind="readings"):
    raw = value if value is None or isinstance(value, bytes) else json.dumps(value).encode()
    portions = list(Packer(2).pack(kind, "in", 3, [Record(7, NOW_MS, raw)], NOW_MS))
    records = [record for packed in portions for records in packed.records for record in records]
    assert all(len(record) < 1_000_000 for record in records)
    return sorted(row for record in records for row in journal.decode(record).rows), [
        each for packed in portions for each in packed.rejects
    ]


@pytest.mark.parametrize(
    ("value", "reason", "named"),
    [
        (b"{oops", "not_json", "JSON"),
        (b"\xff\xfe", "not_json", "JSON"),
        (b'{"point": "P1", "import_kwh": NaN}', "not_json", "JSON"),
        (None, "not_json", "JSON"),
        (42, "schema", "not a JSON object"),
        ({"start": GOOD["start"], "import_kwh": 1}, "schema", "point"),
        ({"point": "P1", "start": GOOD["start"]}, "schema", "no energy"),
        (GOOD | {"import_kwh": True}, "schema", "import_kwh"),
        (GOOD | {"import_kwh": "NaN"}, "schema", "import_kwh"),
        (GOOD | {"import_kwh": "1e999999999"}, "schema", "import_kwh"),
        (GOOD | {"inductive_kvar": 3}, "schema", "did you mean inductive_kvarh"),
        (GOOD | {"point": "P\x001"}, "schema", "point"),
        (GOOD | {"start": 1777882500}, "schema", "start"),
        (GOOD | {"export_kwh": -0.001}, "negative", "export_kwh"),
        (GOOD | {"start": "2026-05-04T10:20:00+02:00"}, "off_quarter_hour", "start"),
        (GOOD | {"start": "2026-05-04T10:15:00.5+02:00"}, "off_quarter_hour", "start"),
        (GOOD | {"start": "2026-05-04T10:15:00"}, "no_offset", "start"),
        (GOOD | {"start": "2026-12-21T12:15:00+01:00"}, "future", "start"),
        (GOOD | {"start": "9999-12-31T23:45:00-12:00"}, "future", "start"),
        (GOOD | {"end": "2027-01-01T00:00:00+01:00"}, "future", "end"),
        (GOOD | {"point": "P" * 65}, "too_large", "point"),
        pytest.param(b"[" * 100_000 + b"]" * 100_000, "too_large", "nests", id="very deep"),
        (GOOD | {"extra": [[[[[[[[1]]]]]]]]}, "too_large", "nests"),
        pytest.param([GOOD] * 10_001, "too_large", "10000", id="long array"),
        pytest.param(b" " * 1_000_001, "too_large", "bytes", id="large record"),
    ],
)
def test_a_bad_record_is_rejected_with_its_reason(value, reason, named):
    rows, (reject,) = pack(value)
    assert (rows, reject.reason, reject.topic, reject.partition, reject.offset) == ([], reason, "in", 3, 7)
    assert named in reject.message
    assert len(reject.payload) <= 2048


def count_rows(record):
    return len(journal.decode(record).rows)


def test_in_an_array_only_the_bad_element_is_rejected():
    rows, (reject,) = pack([GOOD, GOOD | {"import_kwh": -1}, GOOD | {"point": "P2"}])
    assert [row[1] for row in rows] == ["P1", "P2"]
    assert (reject.point, json.loads(reject.payload)["import_kwh"]) == ("P1", -1)
    assert reject.message.startswith("element 1: import_kwh")


@pytest.mark.parametrize(
    ("energy", "micro"),
    [
        (61.25, 61_250_000),
        ("61.25", 61_250_000),
        (0.1 + 0.2, 300_000),
        ("0.0000005", 1),
        ("999999999.999999", 10**15 - 1),
    ],
)
def test_energy_is_exact_to_six_decimals(energy, micro):
    assert pack(GOOD | {"import_kwh": energy})[0] == [
        (7 << journal.POSITION_BITS, "P1", QUARTER, (micro, None, None, None, None))
    ]


def test_the_running_quarter_hour_and_foreign_fields_are_accepted():
    rows, rejects = pack(GOOD | {"start": "2026-12-21T11:00:00Z", "meter_serial": "X1"})
    assert (len(rows), rejects) == (1, [])


def test_a_register_step_is_spread_without_loss():
    span = {"start": "2026-01-01T00:00:00+01:00", "end": "2026-12-01T00:00:00+01:00"}
    rows, _ = pack(GOOD | span | {"point": "ž" * 64, "import_kwh": 1000, "import_nt_kwh": 300})
    by_band = {band: sum(row[3][0] for row in rows if row[3][4][0] == band) for band in (1, 2)}
    assert (len(rows), by_band) == (334 * 96, {1: 700_000_000, 2: 300_000_000})


scalars = st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=8)
anything = st.recursive(
    scalars, lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=5), inner, max_size=3)
)
energies = st.decimals(0, 10**9, places=6).flatmap(lambda d: st.sampled_from([float(d), str(d)])) | st.floats(0, 1e4)
readings = st.fixed_dictionaries(
    {"point": st.sampled_from(["P1", "ž", " P", 7]), "start": st.sampled_from([GOOD["start"], "2026-10-25T02:15:00Z"])},
    optional={
        **dict.fromkeys(["import_kwh", "export_kwh", "inductive_kvarh", "capacitive_kvarh"], energies),
        "band": st.sampled_from(["VT", "NT", None]),
        "quality": st.sampled_from(["measured", "estimated"]),
        "version": st.integers(0, 3),
    },
)


def spoilt(valid, model):
    names = [field.alias or name for name, field in model.model_fields.items()]
    return st.builds(lambda one, more: one | more, valid, st.dictionaries(st.sampled_from(names), anything, max_size=2))


@settings(max_examples=300)
@given(st.sampled_from(["readings", "contracts", "commands"]), st.binary(max_size=40) | anything)
def test_nothing_crashes_intake(kind, value):
    rows, rejects = pack(value, kind)
    assert rows == []
    assert all(reject.to_json() for reject in rejects)
    assert rejects or value in ([], b"[]")


@settings(max_examples=200)
@given(spoilt(st.just(contract()), Contract), st.lists(spoilt(readings, Reading), max_size=3))
def test_nothing_that_intake_lets_through_crashes_a_partition(row, items):
    world = World(partitions=1, checkpoint_always=True)
    world.send("readings", items)
    world.send("contracts", [row])
    world.command("close", "2026-10", force=True)
    world.restart()
    assert world.faults == []


@pytest.mark.parametrize("zero", ["0E-999999999999999999", "0E-2000000", "0E+999999"])
def test_a_zero_with_a_vast_exponent_stays_small(zero):
    assert pack(GOOD | {"import_kwh": zero})[0][0][3][0] == 0
    rows, rejects = pack(contract(export_mrk_kw=zero), "contracts")
    assert len(rows[0][1] if rows else rejects[0].payload) < 200


def test_a_contract_from_the_far_future_is_rejected_but_may_end_there():
    assert [each.reason for each in pack(contract(start="9999-12-31"), "contracts")[1]] == ["schema"]
    world = World()
    world.send("contracts", [contract(to="9999-12-31"), contract("P2", "2098-12-31")])
    assert (world.read("rejects"), world.faults) == ([], [])


def test_yearly_register_readings_are_handed_on_in_portions():
    span = {"start": "2025-01-01T00:00:00+01:00", "end": "2026-01-01T00:00:00+01:00", "import_kwh": 3000}
    record = Record(0, 0, json.dumps([{"point": f"H{number}", **span} for number in range(3)]).encode())
    portions = Packer(1).pack("readings", "in", 0, [record], NOW_MS)
    assert [sum(map(count_rows, packed.records[0])) for packed in portions] == [35040, 35040, 35040, 0]


@pytest.mark.parametrize("point", ["P", "𝔓" * 64], ids=["short", "long"])
@pytest.mark.parametrize("more", [{}, {"spread_between": {"end": "2026-12-01T00:00:00Z", "end_kwh": 10**11}}])
def test_the_largest_rows_still_fit_a_journal_record(point, more):
    largest = dict.fromkeys(CHANNELS, 999_999) | {"point": point, "version": 2**53, "spread": True, "band": "NT"}
    value = json.dumps(GOOD | largest | more).encode()
    records = [Record(2**36 + offset, NOW_MS + 1000 * offset, value) for offset in range(15_000)]
    packs = [each for packed in Packer(1).pack("readings", "in", 0, records, NOW_MS) for each in packed.records[0]]
    assert sum(map(count_rows, packs)) == 15_000
    assert max(map(len, packs)) < 1_000_000
