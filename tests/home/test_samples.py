"""`send --samples` in either home, and a backup in the middle of a quarter-hour."""

import json

from tests.support.installation import Installation
from tests.support.loads import contract
from tests.support.meters import sampled

LOAD = ((15, 600), (15, 580), (5, 700), (11, 300))
TOLD = [
    ("raised", "10:03:00", "600", "500", "3382.00"),
    ("cleared", "10:15:00", "600", "500", "0.00"),
    ("raised", "10:34:30", "700", "600", "3382.00"),
    ("cleared", "10:39:00", "433.3", "600", "0.00"),
]


def send(gridbill, samples, *more):
    path = gridbill.folder / "samples.jsonl"
    path.write_text("".join(json.dumps(each) + "\n" for each in samples))
    return gridbill("send", "--samples", path, *more)


def told(gridbill, point):
    alerts = gridbill("tail", "alerts", "--to-end").objects
    return [
        (each["state"], each["sampled_at"][11:19], each["value"], each["limit"], each["projected_eur"])
        for each in alerts
        if (each["point"], each["kind"]) == (point, "overrun_forecast")
    ]


def test_last_junes_samples_give_junes_forecasts_once(gridbill):
    samples, rows = sampled(*LOAD, point="MILL"), gridbill.files([contract("MILL")])
    said = send(gridbill, [*samples, samples[0] | {"point": "NOBODY"}], *rows).stderr
    assert "94 samples" in said
    assert "REJECTED: NOBODY: point: has no contract" in said
    assert told(gridbill, "MILL") == TOLD
    send(gridbill, samples)
    assert told(gridbill, "MILL") == TOLD
    assert gridbill("metered", "2026-06", "--point", "MILL").objects == []


def test_a_restored_installation_goes_on_where_it_was(gridbill, tmp_path):
    samples, restored = sampled(*LOAD, point="KILN"), Installation(tmp_path / "restored")
    send(gridbill, samples[:66], *gridbill.files([contract("KILN", bill_from_samples=True)]))
    gridbill("backup", tmp_path / "all.backup")
    restored("restore", tmp_path / "all.backup")
    send(restored, samples)
    assert told(gridbill, "KILN") + told(restored, "KILN") == TOLD
    readings = restored("metered", "2026-06", "--point", "KILN").objects
    assert [round(float(each["import_kwh"]), 3) for each in readings] == [150, 145, 108.333]
