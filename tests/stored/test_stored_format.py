"""What a release has stored must open in every later one.

Each stored-format-N.gz is a changelog and a journal that runs on past its last checkpoint. Never write one again: for a
new format, add a sample beside it with `python -m tests.stored.test_stored_format FILE`.
"""

import gzip
import sys
from pathlib import Path

import msgspec
import pytest

from gridbill.billing.partition import Partition
from gridbill.errors import UserError
from gridbill.stored import journal, state
from gridbill.tariffs.taxes import Taxes
from tests.support.audit import distinct_documents
from tests.support.loads import contract, flat, lines_of, reading, said
from tests.support.meters import forecasts, sampled
from tests.support.simulator import Snapshot, World, rulebook

NOW = "2026-07-20T12:00:00+02:00"
SAMPLES = sorted(Path(__file__).parent.glob("stored-format-*.gz"))
# Six minutes at 200 kW, then nine at 900 kW: a mean of 620 kW. The first five minutes are stored.
FEED = sampled((6, 200), (9, 900), start="2026-07-20T11:00", point="LIVE")


def write_sample(path):
    """A closed month, an open one with an alert, a feeder, a held month, waiting readings, a feed and a command."""
    world = World(NOW, partitions=1, rules=rulebook(taxes=Taxes(vat=[{"from": "2025-01-01", "percent": 23}])))
    world.send("contracts", [contract(), contract("SPARE", to="2026-06-30", rk_kw=400, backup_of="P1")])
    world.send("readings", [*flat(end="2026-07-20"), *flat(end="2026-06-11", point="SPARE", import_kwh=0)])
    world.send("readings", [reading("2026-07-10T10:15", import_kwh=150, band="NT", version=2)])
    world.send("readings", flat("2026-06-30", point="EARLY"))
    world.send("contracts", [contract("LIVE", "2026-07-01")])
    world.send("samples", FEED[:8])
    world.wait(1000, step_s=100)
    world.send("commands", [{"command": "close", "month": "2026-05"}])
    world.owners[0].checkpoint()
    world.send("readings", flat("2026-07-20", "2026-07-20T06:00"))
    world.send("samples", FEED[8:11])
    world.send("contracts", [contract("LATER", "2026-09-01")])
    stored = {"changelog": world.changelogs[0], "journal": world.journals[0], "invoices": world.topics["invoices"]}
    path.write_bytes(gzip.compress(msgspec.msgpack.encode(stored), mtime=0))


def opened(sample):
    stored, world = msgspec.msgpack.decode(gzip.decompress(sample.read_bytes())), World("2026-08-10T12:00:00+02:00", 1)
    world.changelogs, world.journals, world.topics["invoices"] = (
        [stored["changelog"]],
        [stored["journal"]],
        stored["invoices"],
    )
    world.restart()
    return world


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda path: path.name)
def test_billing_goes_on_from_a_stored_sample(sample):
    world = opened(sample)
    world.send("readings", [*flat("2026-07-20T06:00", "2026-08-01"), reading("2026-06-10T10:15", import_kwh=150)])
    world.send("readings", flat("2026-06-11", point="SPARE", import_kwh=0))
    world.send("contracts", [contract("EARLY", "2026-06-30", to="2026-06-30")])
    world.wait(6)

    documents = {
        (d["point"], d["period"]["to"], d["revision"]): d for d in distinct_documents(world.topics["invoices"])
    }
    assert {key: lines_of(each) for key, each in documents.items()} == {
        ("P1", "2026-06-30", 1): {"capacity": "3382.00", "distribution": "2195.71", "losses": "1618.42"},
        ("P1", "2026-06-30", 2): {"distribution": "0.67", "losses": "0.49", "rk_overrun": "3382.00"},
        # 238.15 MWh, and 100 kW over RK
        ("P1", "2026-07-31", 1): {
            "capacity": "3382.00",
            "distribution": "2269.57",
            "losses": "1672.86",
            "rk_overrun": "3382.00",
        },
        ("SPARE", "2026-06-30", 1): {"capacity": "405.84"},
        ("EARLY", "2026-06-30", 1): {"capacity": "112.73", "distribution": "73.19", "losses": "53.95"},
    }
    assert documents["P1", "2026-06-30", 2]["vat_shares"][0]["percent"] == "23"
    assert said([each for each in world.read("alerts") if each["month"] == "2026-07"], "rk_overrun") == []
    assert "command_done" in {each["kind"] for each in world.read("notices")}
    assert "LATER" in world.owners[0].partition.portfolio.points


@pytest.mark.parametrize("sample", SAMPLES[1:], ids=lambda path: path.name)
def test_a_feed_goes_on_in_the_middle_of_its_quarter_hour(sample):
    world = opened(sample)
    world.send("samples", FEED[11:])
    assert [float(each["value"]) for each in forecasts(world) if each["state"] == "raised"] == [620]


def test_a_later_format_is_refused():
    with pytest.raises(UserError, match="upgrade"):
        journal.decode(b"\x02\x91\x06")
    with pytest.raises(UserError, match="format 3"):
        Partition(Snapshot({state.HEAD_KEY: msgspec.msgpack.encode([3, "anything"])}), 0, 1)


if __name__ == "__main__":
    write_sample(Path(sys.argv[1]))
