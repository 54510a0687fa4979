"""Reading by columns gives what the `Reading` model gives, and does not fall back on it for what head-ends send."""

import json
import random
from decimal import Decimal
from fractions import Fraction

import pytest

from gridbill.intake.columns import ColumnReader
from gridbill.intake.decoding import Decoded
from gridbill.intake.packing import Packer
from gridbill.messages import Reading
from gridbill.stored import journal
from tests.support.simulator import Record

NOW_MS = 1_797_851_220_000  # 2026-12-21T11:07Z
LATEST = NOW_MS // 900_000
GOOD = {"point": "P1", "start": "2026-05-04T10:15:00+02:00", "import_kwh": 61.25}
# Each field's values as JSON: the usual, then the odd.
TIMES = ['"2026-05-04T08:15:00Z"', '"2026-05-04 10:15+02"', '"20260504T081500Z"', '"2026-05-04T10:15:00.000+0200"']
ENDS = ['"2026-05-04T08:30:00Z"', '"2026-05-04T08:45:00Z"', '"2026-05-04T09:15:00Z"', "null"]
ODD_TIMES = ['"2026-05-04T08:15:00"', '"2026-05-04T08:20:00Z"', '"2026-12-21T11:00:00Z"', '"2026-12-21T11:15:00Z"']
ODD_TIMES += ['"2026-05-05T10:15:00Z"', '"0001-01-01T00:00:00+01:00"', '"1970-01-01T00:15:00Z"', '""', "1777882500"]
ODD_NUMBERS = ["0", "0.0", "-0.0", "-0", "-1e-400", "1e-400", "-1", "1e9", "999999999.9999999999", "1e400", "9" * 30]
ODD_NUMBERS += ["null", "true", "[]", '"1e3"', '" 1"', '"1_0"', '"٣"', '"nan"', '"null"', '""', '"1."', '"-0"', "1E2"]
FIELDS = {
    "point": (['"P1"', '"P2"', '"ž"', "7"], ['" P"', '""', "7.0", "true", "null", f'"{"P" * 65}"', "9" * 70]),
    "start": (TIMES, ODD_TIMES),
    "end": (ENDS, TIMES + ODD_TIMES),
    "band": (['"VT"', '"NT"', "null"], ['"vt"', "1"]),
    "quality": (['"measured"', '"estimated"'], ["null", '"good"']),
    "version": (["0", "1", str(2**53)], ["-1", str(2**53 + 1), '"2"', "2.0", "true", "null"]),
    "spread": (["true", "false"], ["1", '"yes"', "null"]),
    "import_nt_kwh": (["null"], ["0", "1.5"]),
    "spread_between": (["null"], ['{"end": "2026-06-01T00:00:00Z"}']),
    "meter_serial": (['"E1"', "12", "null", '{"a": [1.5, {}]}'], ["[" * n + "]" * n for n in range(4, 10)]),
    "zdroj \u010d": (['"hes-1"'], ["1e400"]),
}
ODD_NAMES = ["import_kw", "Import_kWh", "inductive_kvar", " point", "ends", 'a\\"b', "", "foreign_0", "import_kwh"]


def number(chance):
    """Often on a half of a millionth, or nearer to one than a float can tell."""
    half = Decimal(chance.randrange(10 ** chance.randint(1, 15)) * 10 + 5).scaleb(-7)
    beside = half + chance.choice([-1, 1]) * Decimal(10) ** -chance.randint(8, 19)
    register = round(chance.uniform(0, 1e6), 2)
    difference = register + round(chance.uniform(0, 99), 2) - register
    digits = str(chance.choice([half, beside, difference, chance.random() * 100, chance.randrange(999) / 4]))
    return f'"{digits}"' if chance.random() < 0.2 else digits


def reading(chance, oddness):
    fields = [(name, number(chance)) for name in Reading.model_fields if name.endswith("h") and "nt" not in name]
    fields = [(name, chance.choice(ODD_NUMBERS) if chance.random() < oddness else each) for name, each in fields]
    fields = [field for field in fields if chance.random() < 0.6]
    for name, (usual, odd) in FIELDS.items():
        if chance.random() < (1 - oddness if name in ("point", "start") else 0.2):
            fields.append((name, chance.choice(odd if chance.random() < oddness else usual)))
    if chance.random() < oddness:
        fields.append((chance.choice(ODD_NAMES), "1"))
    chance.shuffle(fields)
    return "{" + ",".join(f'"{name}":{value}' for name, value in fields) + "}"


def record(chance, oddness):
    text = reading(chance, oddness)
    if chance.random() < 0.3:
        text = f"[{','.join(reading(chance, oddness) for _ in range(chance.randrange(4)))}]"
    if chance.random() < oddness:
        text = chance.choice(["\ufeff" + text, text[:-1], text[1:], f"{text},{text}", f"[[{text}]]", ""])
    return text.encode()


def packed(packer, values):
    records = [Record(3 * index, NOW_MS, value) for index, value in enumerate(values)]
    portions = list(packer.pack("readings", "in", 0, records, NOW_MS))
    packs = [[journal.decode(pack) for portion in portions for pack in portion.records[number]] for number in range(2)]
    return (
        [[row for pack in each for row in pack.rows] for each in packs],
        [[step for pack in each for step in pack.steps] for each in packs],
        [reject for portion in portions for reject in portion.rejects],
    )


@pytest.mark.parametrize("seed", range(6))
def test_rows_and_rejects_are_the_models(seed):
    chance, by_columns, by_model = random.Random(seed), Packer(2), Packer(2)
    by_model._readings._reader.read = lambda offsets, *_: ([], set(offsets))
    for size in [1] * 200 + [3] * 100 + [1000]:
        values = [record(chance, oddness=[0, 0.03, 0.15][seed % 3]) for _ in range(size)]
        assert packed(by_columns, values) == packed(by_model, values), values[:3]


def test_a_number_is_rounded_half_up_from_the_digits_that_were_sent():
    chance = random.Random(1)
    numbers = [number(chance) for _ in range(20_000)]
    values = [f'{{"point":"P1","start":{TIMES[0]},"export_kwh":{each}}}'.encode() for each in numbers]
    rows, left = ColumnReader().read(list(range(len(values))), values, LATEST)
    assert not left
    assert [row[3][1] for row in rows] == [int(Fraction(n.strip('"')) * 10**6 + Fraction(1, 2)) for n in numbers]


@pytest.mark.parametrize(
    "more",
    [
        {"meter_serial": "E1", "source": "hes-1", "status": {"flags": [1, 2]}},
        {"inductive_kvarh": 12.369999999995343, "export_kwh": 0, "capacitive_kvarh": "0.0000005"},
        {"start": "2026-05-04 08:15:00.000Z", "point": 4711},
        {"end": "2026-05-04T10:30:00+02:00"},
        {"end": "2026-05-04T11:15:00+02:00"},
        {"band": "NT", "quality": "estimated", "version": 20260504, "spread": True},
    ],
)
def test_what_head_ends_send_is_not_left_to_the_model(more):
    values = [json.dumps(GOOD | more).encode(), b"\xef\xbb\xbf" + json.dumps([GOOD, GOOD | more]).encode()]
    assert ColumnReader().read([0, 1], values, LATEST)[1] == set()


def test_a_misspelt_field_is_never_learnt():
    packer, value = Packer(2), json.dumps(GOOD | {"source": "hes-1", "export_kw": 1}).encode()
    for _ in range(3):
        rows, _, (reject,) = packed(packer, [value])
        assert (rows, reject.message) == ([[], []], "export_kw: unknown field; did you mean export_kwh?")


def test_ever_new_field_names_do_not_keep_later_ones_from_being_learnt():
    reader = ColumnReader()
    for first in range(0, 300, 30):
        value = json.dumps(GOOD | {f"tag{number}": 1 for number in range(first, first + 30)}).encode()
        assert reader.read([0], [value], LATEST)[1] == set()


def test_the_decoder_knows_each_field_of_the_model():
    assert set(Decoded.__struct_fields__) == set(Reading.model_fields)


def test_a_span_that_ends_in_the_future_is_rejected():
    value = json.dumps(GOOD | {"start": "2026-12-21T11:00:00Z", "end": "2026-12-21T11:30:00Z"}).encode()
    assert [reject.message for reject in packed(Packer(2), [value])[2]] == ["end: is in the future"]
