"""When the mail server will take nothing from us."""

import logging

from gridbill.notify.channels.channel import Fault
from gridbill.notify.ledger import Request
from gridbill.notify.report import failure_texts
from gridbill.notify.sending.retry import Pause
from tests.notify.made import alert, forecast, settings_with, until
from tests.notify.servers import PASSWORD

MANY = [f"{number}@x.example" for number in range(15)]


async def test_a_refused_login_is_tried_once_for_all_mail_and_a_resend_tries_at_once(rig, smtp, caplog):
    smtp.password = "changed"
    await rig.start(smtp, first_retry_s=600)
    await rig.tell(alert(emails=MANY))
    await until(lambda: len(rig.ledger.troubled) == 15)
    await rig.tell(alert(emails=["late@x.example"]))
    await until(lambda: len(rig.ledger.troubled) == 16)
    said = [
        each.message for each in caplog.records if each.name.startswith("gridbill") and each.levelno >= logging.WARNING
    ]
    assert (smtp.logins, len(said), "credentials invalid" in said[0], rig.metric("mail_fault")) == (1, 1, True, 1)
    assert "\n".join(failure_texts(rig.ledger.troubled)).count("535") == 1

    smtp.password = PASSWORD
    await rig.dispatcher.obey([Request(each.id, "resend") for each in rig.ledger.troubled])
    await rig.settled()
    assert (len(smtp.mails), rig.metric("mail_fault")) == (16, 0)


async def test_a_spent_quota_fails_nothing(rig, smtp):
    smtp.data_answer = "550 5.4.5 Daily sending quota exceeded"
    await rig.start(smtp)
    await rig.tell(alert(emails=MANY[:4]))
    await until(lambda: rig.metric("total", channel="email", outcome="retried") >= 4)
    smtp.data_answer = None
    await rig.settled()
    assert (len(smtp.mails), rig.ledger.troubled) == (4, [])


async def test_those_whom_the_server_will_not_relay_to_do_not_starve_the_others(rig, smtp):
    smtp.refusals |= dict.fromkeys(MANY[:5], "554 5.7.1 Relay access denied")
    await rig.start(smtp, longest_retry_s=0.05)
    await rig.tell(alert(emails=[*MANY[:5], "local@park.example"]))
    await until(lambda: "finished" in rig.states)
    assert (len(smtp.to("local@park.example")), rig.states.count("pending")) == (1, 5)


async def test_mail_that_only_waited_is_given_up_on_too(rig, smtp):
    smtp.go_down()
    await rig.start(smtp, give_up_hours=0, first_retry_s=600)
    await rig.tell(alert(emails=MANY))
    await rig.settled()
    assert rig.states == ["failed"] * 15


async def test_a_slow_server_has_three_connections_at_most_and_one_is_for_forecasts(rig, smtp, may_4):
    smtp.answering.clear()
    await rig.start(smtp)
    await rig.tell(alert(emails=MANY[:6]))
    await until(lambda: smtp.unanswered == 2)
    await rig.tell(forecast(emails=MANY[:3], at=may_4.quarter))
    await until(lambda: smtp.unanswered == 3)
    assert "45 kW" in smtp.mails[2]["Subject"]
    smtp.answering.set()
    await rig.settled()
    assert (len(smtp.mails), smtp.most_unanswered) == (9, 3)


def test_a_refused_login_waits_a_minute_and_then_twice_as_long():
    pause, waits_s = Pause(settings_with().notify), []
    for _ in range(6):
        pause.extend(Fault("535", "login"), now_ms := pause.until_ms)
        pause.extend(Fault("535, to an attempt beside it", "login"), now_ms + 1)
        waits_s.append((pause.until_ms - now_ms) / 1000)
    assert waits_s == [60, 120, 240, 480, 600, 600]
