"""The dispatcher against real servers, with its ledger in memory."""

import asyncio
import logging
import re

from gridbill.clock import now_ms
from gridbill.notify.channels.channel import Undelivered
from gridbill.notify.delivery import Delivery, Enclosure
from gridbill.notify.ledger import Order, Request, records_of
from gridbill.notify.routing import deliveries_for
from gridbill.notify.sending.retry import after_failure
from gridbill.settings.links import unsealed
from tests.notify.made import alert, notice, settings_with, text_of, until
from tests.notify.servers import PASSWORD, SECRET

TO = "manager@sawmill.example"


async def test_a_repeat_is_sent_once_even_after_a_restart(rig, smtp):
    news = alert(emails=[TO, TO.upper()])
    for _ in range(2):
        await rig.start(smtp)
        await rig.tell(news, news)
        await rig.settled()
    assert len(smtp.mails) == 1


async def test_mail_outlasts_an_outage_and_keeps_its_order(rig, smtp):
    smtp.go_down()
    await rig.start(smtp)
    await rig.tell(*(alert(emails=[TO], point=f"P{number}") for number in range(4)))
    await until(lambda: rig.metric("total", channel="email", outcome="retried") >= 2)
    await rig.start(smtp)
    assert rig.metric("pending") == 4
    await asyncio.to_thread(smtp.start)
    await rig.settled()
    assert [mail["Subject"][:2] for mail in smtp.mails] == ["P0", "P1", "P2", "P3"]
    assert (rig.metric("pending"), rig.metric("total", channel="email", outcome="sent")) == (0, 4)


async def test_dead_recipients_hold_up_nobody(rig, smtp, http):
    dead = [f"/dead{number}" for number in range(30)]
    http.answers |= dict.fromkeys(dead, "hang")
    smtp.refusals["full@x.example"] = "452 Mailbox full"
    await rig.start(smtp, http, timeout_s=600)
    await rig.tell(*(alert(webhooks=[http.url + path], emails=["full@x.example"]) for path in dead))
    await rig.tell(alert(webhooks=[f"{http.url}/alive"], emails=[TO]))
    await until(lambda: rig.states.count("finished") == 2)
    assert rig.metric("pending") == 60


async def test_retry_after_holds_back_the_whole_recipient(rig, http):
    http.answers["/busy"] = (429, {"Retry-After": "3600"})
    await rig.start(http)
    await rig.tell(alert(webhooks=[f"{http.url}/busy"]), alert(webhooks=[f"{http.url}/busy"]))
    await until(lambda: rig.ledger.troubled)
    (waiting,) = rig.ledger.troubled
    assert waiting.due_ms - waiting.changed_ms == 3_600_000
    await rig.start(http)
    await rig.tell(alert(webhooks=[f"{http.url}/other"]))
    await until(lambda: "finished" in rig.states)
    assert [each.path for each in http.posts] == ["/busy", "/other"]
    http.answers.clear()
    await rig.dispatcher.obey([Request(waiting.id, "resend")])
    await rig.settled()
    assert len(http.posts) == 4


def test_the_wait_doubles_up_to_ten_minutes_and_ends_after_three_days():
    settings = settings_with()
    (delivery,) = deliveries_for(alert(emails=[TO]), settings, 0)
    for longest_s in (5, 10, 20, 40, 80, 160, 320, 600, 600):
        delivery = after_failure(delivery, Undelivered("down"), settings.notify, 0)
        assert 800 * longest_s <= delivery.due_ms <= 1000 * longest_s
    later = [after_failure(delivery, Undelivered("down"), settings.notify, hours * 3_600_000) for hours in (71, 72)]
    assert [each.state for each in later] == ["pending", "failed"]


async def test_a_failure_stays_until_it_is_resent_or_dismissed(rig, http):
    http.answers["/"] = (500, {})
    await rig.start(http, give_up_hours=0)
    await rig.tell(alert(webhooks=[http.url]), alert(webhooks=[http.url]))
    await rig.settled()
    await rig.start(http)
    assert (rig.metric("failed"), [each.error for each in rig.ledger.troubled]) == (2, ["HTTP 500"] * 2)
    http.answers.clear()
    for delivery, action in zip(rig.ledger.troubled, ("dismiss", "resend"), strict=True):
        await rig.dispatcher.obey([Request(delivery.id, action)])
    await rig.settled()
    assert (rig.metric("failed"), rig.states, len(http.posts)) == (0, ["finished"] * 2, 3)
    assert http.posts[2].headers["webhook-id"] == http.posts[1].headers["webhook-id"]


async def test_what_is_old_is_forgotten_unless_it_is_pending(rig, http):
    http.answers |= {"/gone": (410, {}), "/busy": (503, {"Retry-After": "3600"})}
    await rig.start(http)
    await rig.tell(alert(webhooks=[http.url + path for path in ("/", "/gone", "/busy")]))
    await until(lambda: len(rig.ledger.troubled) == 2 and "finished" in rig.states)
    await rig.dispatcher.forget_before(now_ms() - 3_600_000)
    assert len(rig.states) == 3
    await rig.dispatcher.forget_before(now_ms() + 1)
    assert (rig.states, rig.metric("failed")) == (["pending"], 0)


async def test_which_documents_were_mailed_is_never_forgotten(rig, smtp):
    document = Enclosure("id", "GB00-000001", "P1", "2026-06")
    mailed = Delivery(id="a", channel="email", to=TO, state="finished", changed_ms=0, documents=(document,))
    await rig.write(records_of([mailed]))
    await rig.start(smtp)
    await rig.dispatcher.forget_before(now_ms())
    await rig.dispatcher.obey([Order("order", ((document, (TO,)),))])
    assert rig.ledger.deliveries == [mailed]


async def test_many_silent_meters_make_one_mail(rig, smtp):
    await rig.start(smtp, operator_emails="desk@x.example", language="en")
    await rig.tell(*(alert(kind="data_gap", point=f"P{number}") for number in range(50)), notice())
    await rig.settled()
    (mail,) = smtp.mails
    assert mail["Subject"].startswith("51 notices: P0: the meter is silent")
    assert mail.get_content().count("Metering point") == 51


async def test_a_stop_waits_for_the_attempt_under_way(rig, http):
    http.answers["/"] = "hang"
    await rig.start(http)
    await rig.tell(alert(webhooks=[http.url]), alert(webhooks=[http.url]))
    await until(lambda: http.posts)
    asyncio.get_running_loop().call_soon(http.released.set)
    await rig.dispatcher.close(60)
    assert (rig.states, len(http.posts)) == (["finished", "pending"], 1)


async def test_no_secret_is_stored_or_logged(rig, smtp, http, caplog):
    caplog.set_level(logging.DEBUG)
    logging.getLogger("mail.log").disabled = True  # The test server's own log
    http.answers["/hidden?key=hidden"] = (500, {})
    smtp.refusals[TO] = f"550 You logged in with {PASSWORD}"
    await rig.start(smtp, http, alert_webhooks=f"{http.url}/hidden?key=hidden", give_up_hours=0)
    await rig.tell(alert(emails=[TO]))
    await rig.settled()
    seen = rig.written.decode() + caplog.text + repr(rig.settings)
    assert f"webhook to 127.0.0.1:{http.port} failed: HTTP 500" in seen
    assert [secret for secret in ("hidden", PASSWORD, SECRET[6:]) if secret in seen] == []


async def test_the_customer_gets_a_link_and_the_operators_contacts(rig, smtp, http):
    token, news = "a-token-long-enough", alert(emails=[TO], webhooks=[http.url, f"{http.url}/topic#ntfy"])
    issuer = {"name": "Vzorový park, s. r. o.", "email": "desk@park.example", "phone": "041 000 000"}
    await rig.start(smtp, http, more={"issuer": issuer, "web": {"token": token, "public_url": "https://park.example"}})
    await rig.tell(news)
    await rig.settled()
    (arrived,) = smtp.mails
    link = re.search(r"https://park.example/c/(\S+)", text_of(arrived))
    assert unsealed(link[1], token)[:3] == ("SAWMILL-1", "C-001", news.month)
    assert f'href="{link[0]}"' in arrived.get_body(("html",)).get_content()
    assert (arrived["From"].addresses[0].display_name, arrived["Reply-To"]) == (issuer["name"], issuer["email"])
    assert issuer["phone"] in text_of(arrived)
    assert [b"park.example" in each for each in (rig.written, *(p.body for p in http.posts))] == [False] * 3
