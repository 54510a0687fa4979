"""A small made-up park on 10 June 2026, in memory, and workers that serve parts of it.

Under ENSTRA's X2 a kW over RK costs 5 × 6.764 € = 33.82 €.
"""

import json
from contextlib import asynccontextmanager
from datetime import datetime, timedelta
from urllib.parse import quote

import aiohttp

from gridbill.kafka.broker import free_port
from gridbill.monitoring.health import Health
from gridbill.monitoring.metrics import Metrics
from gridbill.settings.model import Settings
from gridbill.tariffs.taxes import Taxes
from gridbill.web.problems import UnavailableError
from gridbill.web.server import serving
from tests.documents.samples import BUSINESS, ISSUER
from tests.support.simulator import World, rulebook

TOKEN = "a-token-for-the-tests-only"
BEARER = {"Authorization": f"Bearer {TOKEN}"}
HOSTILE = "<img src=x onerror=alert(1)>/{a}?#%41"
NOW = "2026-06-10T12:00"


def contract(point, customer=None, first_day="2026-06-01", **changes):
    terms = {"operator": "enstra", "rate": "X2", "mrk_kw": 700, "rk_kw": 500}
    return {"point": point, "customer": customer or f"C-{point}", "from": first_day, **terms, **changes}


def reading(point, start, kw, tg_phi=0.2):
    return {
        "point": point,
        "start": f"{start}+02:00",
        "import_kwh": kw / 4,
        "inductive_kvarh": round(kw / 4 * tg_phi, 6),
    }


def readings(point, first="2026-06-01T00:00", until=NOW, *, kw=200, tg_phi=0.2, peaks=None):
    start, end = datetime.fromisoformat(first), datetime.fromisoformat(until)
    moments = (
        f"{start + timedelta(minutes=15 * n):%Y-%m-%dT%H:%M}" for n in range((end - start) // timedelta(minutes=15))
    )
    return [reading(point, moment, (peaks or {}).get(moment, kw), tg_phi) for moment in moments]


def empty_world(**policy):
    taxes = Taxes.model_validate({"vat": [{"from": "2025-01-01", "percent": 23}]})
    return World(now=f"{NOW}:00+02:00", partitions=3, rules=rulebook(taxes=taxes, **policy))


def park():
    world = empty_world()
    world.send(
        "contracts",
        [
            contract("SAWMILL", first_day="2026-05-01", alert_emails=["boss@sawmill.example"], **BUSINESS.model_dump()),
            contract("COLD"),
            contract("NEAR"),
            contract("CALM"),
            contract("GAPPY", first_day="2026-05-01"),
            contract("SHOP", "OLD-TENANT", "2026-05-01", name="Old Tenant"),
            contract("SHOP", "NEW-TENANT", "2026-05-16", name="New Tenant"),
            contract(HOSTILE, HOSTILE, name=HOSTILE),
        ],
    )
    world.send(
        "readings",
        [
            *readings("SAWMILL", "2026-05-01T00:00", peaks={"2026-05-12T09:00": 510, "2026-06-03T10:15": 600}),
            *readings("COLD", tg_phi=0.62),
            *readings("NEAR", peaks={"2026-06-02T08:00": 460}),
            *readings("CALM"),
            *readings("GAPPY", "2026-05-20T00:00", "2026-06-01T00:00", kw=100),
            *readings("GAPPY", "2026-06-06T00:00", kw=100),
            *readings("SHOP", "2026-05-01T00:00", "2026-05-16T00:00", kw=123, peaks={"2026-05-05T12:00": 557}),
            *readings("SHOP", "2026-05-16T00:00", kw=88, peaks={"2026-05-25T12:00": 531}),
            *readings(HOSTILE, kw=40),
            *readings("STRAY", until="2026-06-01T01:00"),
            reading(HOSTILE, "2026-06-01T00:07", 40),
        ],
    )
    world.wait(60, step_s=20)
    assert not world.faults
    return world


class MemoryWorker:
    """A worker's view of the simulator: some of its partitions, and its topics."""

    def __init__(self, world, numbers=None):
        self.world, self.partition_count = world, world.count
        self.numbers = range(world.count) if numbers is None else numbers
        self.others, self.kafka_is_up = {}, True

    @property
    def partitions(self):
        return {number: self.world.owners[number].partition for number in self.numbers}

    def owners(self):
        return self.others

    async def recent_alerts(self, point):
        return [each for each in self._topic("alerts") if json.loads(each[1])["point"] == point]

    async def recent_rejects(self):
        return self._topic("rejects")

    def _topic(self, name):
        if not self.kafka_is_up:
            raise UnavailableError("Kafka does not answer.")
        return [(self.world.now_ms, value) for value in self.world.topics[name]]


class Served:
    def __init__(self, settings, session):
        self.settings, self.session, self.url = settings, session, f"http://127.0.0.1:{settings.http_port}"

    async def get(self, path, status=200, **options):
        async with self.session.get(self.url + path, allow_redirects=False, **options) as reply:
            body = await reply.read()
        assert reply.status == status, body[:1000]
        return json.loads(body) if reply.content_type == "application/json" else body.decode(errors="replace")

    async def site(self, **query):
        return await self.get("/api/v1/site", params=query, headers=BEARER)

    async def point(self, point, status=200, **query):
        return await self.get(f"/api/v1/points/{quote(point, safe='')}", status, params=query, headers=BEARER)


def settings_for(token=None, clerks_file=None, **changes):
    port = free_port()
    web = {"token": token, "public_url": f"http://127.0.0.1:{port}"} if token else {}
    return Settings(**{"http_port": port, "issuer": ISSUER, "web": web | {"clerks_file": clerks_file}, **changes})


@asynccontextmanager
async def served(worker, token=None, **changes):
    settings = settings_for(token, **changes)
    async with serving(settings, Health(60), Metrics(), worker), aiohttp.ClientSession() as session:
        yield Served(settings, session)
