"""The link to a real Mosquitto."""

import asyncio
import json
from contextlib import ExitStack, asynccontextmanager, closing
from datetime import datetime

import pytest

from gridbill import clock
from gridbill.books.home import BooksHome
from gridbill.errors import UserError
from gridbill.feeds.mqtt import client_options, run_mqtt
from gridbill.monitoring.metrics import Metrics
from gridbill.settings.model import Settings
from tests.support.cluster import REAL_KAFKA, running_broker, wait_for
from tests.support.installation import Installation
from tests.support.loads import contract
from tests.support.meters import sampled
from tests.support.mosquitto import Mosquitto
from tests.support.simulator import rulebook

FEEDS = [{"topic": "plant/+/meter", "at": "ts", "import_total_kwh": "energy.wh", "multiplier": 0.001}]
TOPIC = "plant/P1/meter"


def messages(*load, **options):
    return [{"ts": each["at"], "energy": {"wh": each["import_total_kwh"] * 1000}} for each in sampled(*load, **options)]


async def until(condition, what):
    await asyncio.to_thread(wait_for, condition, what, 60, 0.02)


@pytest.fixture
def mosquitto(tmp_path):
    with closing(Mosquitto(tmp_path)) as broker:
        yield broker


@pytest.fixture
async def home(tmp_path):
    home = BooksHome(tmp_path / "books.sqlite", rulebook)
    await home.put("contracts", [json.dumps(contract()).encode()])
    yield home
    await home.close()


@asynccontextmanager
async def linked(home, **mqtt):
    """Yields whether the link is down."""
    metrics = Metrics()
    metrics.mqtt_down.set(1)
    link = asyncio.create_task(run_mqtt(Settings(mqtt={"feeds": FEEDS, **mqtt}), home, metrics, lambda: True))
    try:
        yield lambda: link.done() or metrics.registry.get_sample_value("gridbill_mqtt_down") == 1
    finally:
        link.cancel()
        await asyncio.wait([link])
    assert link.cancelled()


def acknowledged(mosquitto):
    return mosquitto.log.count("Received PUBACK from gridbill")


async def test_only_what_is_stored_is_acknowledged(mosquitto, home, monkeypatch, caplog):
    async def refuse(_):
        raise UserError("the disk is full")

    with monkeypatch.context() as patch:
        patch.setattr(home, "send_samples", refuse)
        async with linked(home, **mosquitto.settings()) as is_down:
            await until(lambda: not is_down(), "the link")
            mosquitto.publish(TOPIC, messages((5, 600))[:6])
            await until(lambda: "the disk is full" in caplog.text, "the complaint")
    assert acknowledged(mosquitto) == 0

    mosquitto.publish(TOPIC, messages((5, 600))[6:])  # While gridbill is away.
    async with linked(home, **mosquitto.settings()):
        await until(lambda: acknowledged(mosquitto) == 11, "all acknowledged")
    assert home.tables.counts()["samples_applied"] == 11
    assert [json.loads(each)["value"] async for each in home.follow("alerts", to_end=True)] == ["600"]


async def test_it_comes_back_when_the_broker_does(mosquitto, home):
    async with linked(home, **mosquitto.settings()) as is_down:
        await until(lambda: not is_down(), "the link")
        mosquitto.close()
        await until(is_down, "the loss")
        mosquitto.start()
        await until(lambda: not is_down(), "the link again")
        mosquitto.publish(TOPIC, ["not a sample", *messages((1, 100))])
        await until(lambda: acknowledged(mosquitto) == 4, "all acknowledged")
    assert (home.tables.counts()["samples_applied"], home.tables.counts()["samples_rejected"]) == (3, 1)


async def test_tls_and_the_login_are_checked(tmp_path, home, caplog):
    with closing(Mosquitto(tmp_path, tls=True)) as mosquitto:
        for wrong, cause in (
            ({"tls": True}, "certificate verify failed"),
            ({"ca_file": mosquitto.ca_file, "password": "another"}, "Not authorized"),
        ):
            async with linked(home, **mosquitto.settings(**wrong)) as is_down:
                await until(lambda cause=cause: cause in caplog.text, cause)
                assert is_down()
        async with linked(home, **mosquitto.settings(ca_file=mosquitto.ca_file)) as is_down:
            await until(lambda: not is_down(), "the link")
            mosquitto.publish(TOPIC, messages((1, 100)))
            await until(lambda: acknowledged(mosquitto) == 3, "all acknowledged")


def test_a_missing_certificate_is_named(tmp_path):
    with pytest.raises(UserError, match=r"mqtt: cannot load .*none\.pem"):
        client_options(Settings(mqtt={"ca_file": tmp_path / "none.pem"}))


async def test_forecasts_go_back_while_they_can_be_acted_on(mosquitto, home, monkeypatch):
    now_ms = int(datetime.fromisoformat("2026-06-10T10:44:00+02:00").timestamp() * 1000)
    monkeypatch.setattr(clock, "now_ms", lambda: now_ms)
    async with linked(home, **mosquitto.settings(forecast_topic="forecasts/{point}")) as is_down:
        await until(lambda: not is_down(), "the link")
        mosquitto.publish(TOPIC, messages((15, 600), (15, 300), (7, 800), (7, 0)))
        await until(lambda: mosquitto.heard.qsize() == 2, "two forecasts")
    heard = [(topic, alert["at"][11:16], alert["state"]) for topic, alert in mosquitto.heard.queue]
    assert heard == [("forecasts/P1", "10:30", "raised"), ("forecasts/P1", "10:30", "cleared")]


@pytest.mark.processes
@pytest.mark.parametrize("workers", [1, 2], ids=["books", "kafka"])
def test_one_worker_holds_the_link_and_the_next_takes_it_over(mosquitto, tmp_path, workers):
    with ExitStack() as stack:
        kafka = workers > 1 and (REAL_KAFKA or f"127.0.0.1:{stack.enter_context(running_broker(tmp_path))}")
        mqtt = json.dumps(mosquitto.settings(feeds=FEEDS))
        gridbill = stack.enter_context(closing(Installation(tmp_path / "site", kafka, mqtt=mqtt, partitions=2)))
        started = [gridbill.worker(f"worker-{number}") for number in range(workers)]
        wait_for(lambda: [each.metric("gridbill_partitions_owned") for each in started] == [1] * workers, "the shares")
        gridbill.send([contract()])
        wait_for(lambda: any("MQTT: connected" in each.log for each in started), "the link")
        mosquitto.publish(TOPIC, messages((5, 600))[:3])
        wait_for(lambda: acknowledged(mosquitto) == 3, "the first samples")
        max(started, key=lambda each: each.log.rpartition("MQTT: connected")[0].rpartition("\n")[2]).kill()
        mosquitto.publish(TOPIC, messages((5, 600))[3:])
        if not kafka:
            gridbill.worker("next")
        wait_for(lambda: acknowledged(mosquitto) >= 11, "the rest")
        gridbill("contracts")  # It comes after all that was sent.
        found = [each for each in gridbill("tail", "alerts", "--to-end").objects if each["kind"] == "overrun_forecast"]
        assert [(each["sampled_at"][11:19], each["cut_kw"]) for each in found] == [("10:03:00", "125")]
