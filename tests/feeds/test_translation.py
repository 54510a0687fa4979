"""Devices' messages, laid out as their makers document them."""

import json
import tomllib
from datetime import datetime
from decimal import Decimal

import msgspec
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import ValidationError

from gridbill.feeds.translation import Translator
from gridbill.intake.validation import validate
from gridbill.messages import Sample
from gridbill.settings.mqtt import Feed
from gridbill.settings.shipped import shipped_config

ARRIVED = "2026-05-04T08:21:31+00:00"
AT, UNIX_S = "2026-05-04T08:21:30+00:00", 1_777_882_890


def translated(message, topic="plant/P1/meter", arrived=ARRIVED, retained=False, **feed):
    """As intake sees them."""
    translator = Translator(Feed(**{"topic": "plant/+/meter", **feed}))
    payload = message if isinstance(message, bytes) else json.dumps(message).encode()
    arrived_ms = int(datetime.fromisoformat(arrived).timestamp() * 1000)
    samples = translator.samples(topic, payload, arrived_ms, retained=retained)
    return [found for _, found in validate(Sample, ("samples", 0, 0), msgspec.json.encode(samples))]


def sample(at=AT, point="P1", **fields):
    return Sample(point=point, at=at, **fields)


@pytest.mark.parametrize(
    "ts",
    [UNIX_S, UNIX_S * 1000, UNIX_S * 10**9, str(UNIX_S), "2026-05-04T10:21:30+02:00", "2026-05-04 10:21:30", AT],
)
def test_paths_a_multiplier_and_any_kind_of_time(ts):
    found = translated({"ts": ts, "energy": {"wh": 1604679}}, at="ts", import_total_kwh="energy.wh", multiplier=0.04)
    assert found == [sample(import_total_kwh="64187.16")]


def test_with_no_time_the_arrival_counts_unless_the_message_was_retained():
    assert translated(12.5, import_total_kwh=".", point="007") == [sample(ARRIVED, "007", import_total_kwh=12.5)]
    assert translated(12.5, import_total_kwh=".", retained=True) == []


@pytest.mark.parametrize("arrived", ["2026-10-25T00:30:01+00:00", "2026-10-25T01:30:01+00:00"])
def test_the_repeated_hour_is_settled_by_arrival(arrived):
    (found,) = translated({"Time": "2026-10-25T02:30:00", "ENERGY": {"Total": 1}}, arrived=arrived, preset="tasmota")
    assert (datetime.fromisoformat(arrived) - found.at).total_seconds() == 1


def test_a_path_through_a_list_and_a_name_with_dots():
    found = translated({"m": [{"1.8.0": "7.5", "sn": 42}]}, import_total_kwh="m.0.1.8.0", meter="m.0.sn")
    assert found == [sample(ARRIVED, import_total_kwh=7.5, meter="42")]


def test_with_no_paths_a_message_is_a_sample():
    message = {"point": "P9", "at": AT, "import_kw": 5}
    assert translated([message, message]) == [sample(import_kw=5)] * 2


def test_shelly_notifications_and_statuses():
    counters = {"id": 0, "a_total_act_energy": 1.5, "total_act": 2852055.81, "total_act_ret": 20.0}
    registers = {"import_total_kwh": "2852.05581", "export_total_kwh": "0.02"}

    def notified(**components):
        params = {"ts": UNIX_S + 0.0, **components}
        return translated(
            {"src": "shellypro3em-1", "method": "NotifyStatus", "params": params}, preset="Shelly Pro 3EM"
        )

    assert notified(**{"emdata:0": counters}) == [sample(**registers)]
    assert notified(**{"em:0": {"id": 0, "total_act_power": -1300.2}}) == [sample(import_kw=0)]
    assert notified(wifi={"rssi": -60}) == []
    assert translated(counters, preset="shelly", multiplier=1) == [sample(ARRIVED, **registers)]


def test_tasmota_with_its_phases_apart_or_its_clock_ignored():
    message = {"Time": "2026-05-04T10:21:30", "ENERGY": {"Total": [1.5, 2, 3], "Today": 0.1, "Power": [9, 9, 9]}}
    assert translated(message, preset="tasmota", multiplier=40) == [sample(import_total_kwh=260)]
    assert translated(message, preset="tasmota", at=None) == [sample(ARRIVED, import_total_kwh=6.5)]


def test_the_telegraf_example_fits_its_preset_singly_and_in_a_batch():
    config = tomllib.loads((shipped_config() / "telegraf-modbus.example.conf").read_text(encoding="utf-8"))
    (request,), (output,) = config["inputs"]["modbus"][0]["request"], config["outputs"]["mqtt"]
    fields = {field["name"]: 5000 * field["scale"] for field in request["fields"]}
    metric = {"name": "modbus", "fields": fields, "tags": request["tags"], "timestamp": UNIX_S * 1000}
    translator = Translator(Feed(topic=output["topic"], preset="telegraf"))
    for message, count in ((metric, 1), ({"metrics": [metric, metric]}, 2)):
        found = [Sample(**each) for each in translator.samples(output["topic"], json.dumps(message).encode(), 0)]
        assert found == [sample(point="SAWMILL-1", import_total_kwh=5, export_total_kwh=Decimal(5))] * count


@pytest.mark.parametrize(
    ("message", "cause", "shown"),
    [
        (b"offline", "at:", "offline"),
        ({"ts": UNIX_S, "kwh": 1}, "nothing is reported", "plant/P1/meter"),
        ({"wh": 1}, "at:", "wh"),
        ({"ts": 86400, "wh": 1}, "before the year 2000", "1970"),
        ({"ts": UNIX_S, "wh": "unavailable"}, "import_total_kwh", "unavailable"),
        ({"ts": UNIX_S, "wh": True}, "import_total_kwh", "True"),
    ],
)
def test_what_cannot_be_read_is_a_reject_of_its_point(message, cause, shown):
    (reject,) = translated(message, at="ts", import_total_kwh="wh")
    assert (reject.point, cause in reject.message, shown in reject.payload) == ("P1", True, True)


_VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text() | st.sampled_from(["NaN", "sNaN", "1e999999"]),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["ts", "wh", ""]), inner),
)


@settings(derandomize=True, deadline=None, max_examples=150)
@given(st.fixed_dictionaries({"ts": _VALUES, "wh": _VALUES}))
def test_no_message_stops_the_feed(message):
    assert len(translated(message, at="ts", import_total_kwh="wh", import_kw="wh", meter="wh")) == 1


@pytest.mark.parametrize(
    ("feed", "cause"),
    [
        ({"topic": "a/b", "preset": "tasmota"}, "give point"),
        ({"topic": "a/#/b"}, "whole last"),
        ({"topic": "a/b+"}, "whole level"),
        ({"topic": "a/+", "preset": "sonoff"}, "tasmota"),
        ({"topic": "a/+", "import_kwh": "x"}, "import_kwh"),
    ],
)
def test_a_feed_that_cannot_work_is_refused(feed, cause):
    with pytest.raises(ValidationError, match=cause):
        Feed(**feed)
