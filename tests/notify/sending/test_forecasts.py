"""A forecast goes at once, or not at all."""

import json

from tests.notify.made import alert, forecast, until


def states(http, path="/"):
    return [json.loads(each.body)["data"]["state"] for each in http.posts if each.path == path]


async def test_it_waits_neither_to_be_gathered_nor_behind_other_alerts(rig, smtp, http, may_4):
    await rig.start(smtp, http, gather_s=3600)
    to = {"emails": ["a@x.example"], "webhooks": [f"{http.url}/topic#ntfy"], "at": may_4.quarter}
    await rig.tell(alert(**to), forecast(**to))
    await until(lambda: rig.states.count("finished") == 2)
    assert (["45 kW" in mail["Subject"] for mail in smtp.mails], len(http.posts), rig.metric("pending")) == (
        [True],
        1,
        2,
    )


async def test_it_goes_to_nobody_once_its_quarter_hour_is_over(rig, smtp, http, may_4):
    smtp.go_down()
    await rig.start(smtp, http)
    await rig.tell(forecast(emails=["a@x.example"], at=may_4.quarter))
    await until(lambda: rig.ledger.troubled)
    may_4.skip(minutes=10)
    await rig.tell(*(forecast(webhooks=[http.url], at=may_4.quarter, state=each) for each in ("raised", "cleared")))
    await rig.settled()
    assert (rig.states, http.posts, rig.metric("total", channel="email", outcome="skipped")) == (
        ["finished"] * 3,
        [],
        1,
    )


async def test_a_controller_that_was_warned_is_cleared_even_after_the_quarter_hour(rig, http, may_4):
    await rig.start(http)
    await rig.tell(*(forecast(webhooks=[http.url], at=may_4.quarter, state=each) for each in ("raised", "worsened")))
    await rig.settled()
    may_4.skip(minutes=11)
    await rig.start(http)
    await rig.tell(forecast(webhooks=[http.url, f"{http.url}/unwarned"], at=may_4.quarter, state="cleared"))
    await rig.settled()
    assert (states(http), states(http, "/unwarned")) == (["raised", "worsened", "cleared"], [])


async def test_a_receiver_cannot_put_it_off_for_long(rig, http, may_4):
    http.answers["/"] = (429, {"Retry-After": "3600"})
    await rig.start(http)
    await rig.tell(forecast(webhooks=[http.url], at=may_4.quarter))
    await until(lambda: rig.ledger.troubled)
    (waiting,) = rig.ledger.deliveries
    assert waiting.due_ms - waiting.changed_ms == 60_000
