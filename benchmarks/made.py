"""The made-up points, contracts and records that the benchmarks send."""

import random
from datetime import UTC, timedelta
from functools import cache

from aiokafka.partitioner import DefaultPartitioner

from gridbill import clock
from gridbill.demo.park import Park
from gridbill.metering.calendar import QUARTER_MS, first_quarter_of, month_of, start_of
from gridbill.stored import journal

PARTITIONS = 4
OVERRUN_KWH = 140.25  # 561 kW against an RK of 500
_OPERATOR = Park.shipped().operator
# What a head-end adds to a bare record.
HEAD_END = frozenset({"own fields", "long floats"})
_VALUES = 100_003


def day_start(days_ago):
    return first_quarter_of(start_of(clock.now_ms() // QUARTER_MS).date() - timedelta(days=days_ago))


def last_month():
    return month_of(day_start(0)).plus(-1)


def name_of(point):
    return f"24ZZS{point:011}"


@cache
def _values():
    """Wh and VArh; both in kWh and kVArh as JSON; and the same as differences of two registers, in floats."""
    chance, values = random.Random(1), []
    for _ in range(_VALUES):
        drawn, register = chance.randrange(20_000, 110_000), round(chance.uniform(0, 1e6), 3)
        both = drawn / 1000, int(drawn * chance.uniform(0.1, 0.3)) / 1000
        values.append((drawn, tuple(map(str, both)), tuple(str(register + each - register) for each in both)))
    return values


def usual_wh(point, quarter):
    return _values()[(point * 7919 + quarter) % _VALUES][0]


@cache
def _time_json(quarter, shape):
    def spelt(moment):
        return f"{moment.astimezone(UTC):%Y-%m-%d %H:%M}:00.000Z" if "another time" in shape else moment.isoformat()

    end = f', "end": "{spelt(start_of(quarter + 1))}"' if "end" in shape else ""
    return f'"start": "{spelt(start_of(quarter))}"{end}'


def reading_json(point, quarter, overrun=False, shape=HEAD_END):
    kwh, kvarh = _values()[(point * 7919 + quarter) % _VALUES][2 if "long floats" in shape else 1]
    energy = f'"import_kwh": {OVERRUN_KWH if overrun else kwh}, "inductive_kvarh": {kvarh}'
    own = f', "meter_serial": "E{point}", "source": "hes-1"' if "own fields" in shape else ""
    return f'{{"point": "{name_of(point)}", {_time_json(quarter, shape)}, {energy}{own}}}'


def records(points, quarters, *, per_record=1, overruns=(), shape=HEAD_END):
    """(point, bytes), a quarter-hour of every point before the next. `overruns` peak in the last quarter-hour."""
    for first in range(0, len(quarters), per_record):
        some = quarters[first : first + per_record]
        for point in points:
            items = [reading_json(point, each, each == quarters[-1] and point in overruns, shape) for each in some]
            yield point, (items[0] if per_record == 1 else f"[{', '.join(items)}]").encode()


@cache
def partition_of(point):
    """As Kafka's own producers choose it, which is not as the journal does."""
    return DefaultPartitioner()(name_of(point).encode(), range(PARTITIONS), range(PARTITIONS))


def last_on_each_way(points):
    """From an input partition to one of the journal's. Their alerts show that all has been applied."""
    return {(partition_of(each), journal.partition_of(name_of(each), PARTITIONS)): each for each in points}.values()


def overrunning(points):
    return {*points[::100], *last_on_each_way(points)}


def contract_of(point, first_day):
    """Of 200 different sizes."""
    names = {"point": name_of(point), "customer": f"C{point}", "name": f"Customer {point}, s. r. o."}
    address = {"street": f"Továrenská {point}", "city": "Žilina", "postcode": "010 01"}
    terms = {"from": str(first_day), "operator": _OPERATOR, "rate": "X2", "rk_kw": 500, "mrk_kw": 600 + point % 200}
    return names | address | terms
