from datetime import UTC, datetime, timedelta

import pytest
from prometheus_client import CollectorRegistry

from gridbill.errors import UserError
from gridbill.messages.alert import Alert
from gridbill.metering.calendar import DAY_MS
from gridbill.notify import ledger
from gridbill.notify.routing import deliveries_for, form_of, is_history, language_for
from gridbill.notify.sending.counts import Counts
from gridbill.notify.sending.inbox import Inbox
from gridbill.settings.model import Settings
from tests.notify.made import alert, forecast, notice, settings_with

SETTINGS = settings_with(smtp_host="mail.example", alert_emails="all@x.example", operator_emails="desk@x.example")


def told(news, settings=SETTINGS):
    return [delivery.to for delivery in deliveries_for(news, settings, 0)]


def test_a_contract_goes_over_the_defaults():
    assert told(alert()) == ["all@x.example"]
    assert told(alert(emails=["own@x.example"])) == ["own@x.example"]
    assert told(alert(emails=[])) == []
    assert told(alert(kinds=["mrk_overrun"])) == []
    narrow = settings_with(alert_emails="all@x.example", alert_kinds="mrk_overrun", language="en")
    assert told(alert(), narrow) == []
    assert told(alert(kinds=["rk_overrun"]), narrow) == ["all@x.example"]
    assert [language_for(each, narrow) for each in (alert(), alert(language="sk"))] == ["en", "sk"]


def test_the_operator_alone_hears_of_gaps_and_holds():
    for kind in ("data_gap", "implausible_reading"):
        news = alert(kind=kind, emails=["own@x.example"], kinds=[], language="en")
        assert (told(news), language_for(news, SETTINGS)) == (["desk@x.example"], "sk")
    assert told(notice()) == told(notice(kind="readings_waiting")) == ["desk@x.example"]
    assert (
        told(notice(kind="deadline_near")) == told(notice(kind="input_lost", point=None, month=None)) == told(notice())
    )
    assert told(notice(kind="command_done")) == []


def test_a_forecast_is_cleared_by_webhook_only():
    both = {"emails": ["own@x.example"], "webhooks": ["https://plant.example/shed"]}
    assert told(forecast(**both)) == ["own@x.example", "plant.example"]
    assert told(forecast(**both, state="cleared")) == ["plant.example"]


@pytest.mark.parametrize(
    ("url", "form"),
    [
        *(("https://ntfy.sh/mill", "ntfy"), ("https://push.example/mill?auth=x#ntfy", "ntfy")),
        *(("https://hooks.slack.com/services/T/B/x", "slack"), ("https://flow.example/invoke?sig=x#teams", "teams")),
        *(("https://ntfy.sh.example/in", "event"), ("https://plant.example/slack#part", "event")),
    ],
)
def test_the_form_of_a_webhook(url, form):
    assert form_of(url) == form


@pytest.mark.parametrize(("day", "history"), [("01-10", False), ("01-22", False), ("01-23", True)])
def test_a_deadline_is_told_until_a_week_after_it(day, history):
    """December's is 15 January."""
    issued_at = f"2027-{day}T12:00+01:00"
    assert is_history(notice(kind="deadline_near", month="2026-12", issued_at=issued_at), SETTINGS) is history
    assert not is_history(notice(kind="input_lost", month="2026-05", issued_at=issued_at), SETTINGS)


@pytest.mark.parametrize(
    ("issued_at", "history"),
    [("2026-05-28T00:00+02:00", False), ("2026-06-11T00:00+02:00", False), ("2026-06-11T00:01+02:00", True)],
)
def test_a_month_is_history_ten_days_after_its_end(issued_at, history):
    assert is_history(alert(at="2026-05-01T00:00+02:00", issued_at=issued_at), SETTINGS) is history
    assert is_history(notice(month="2026-05", issued_at=issued_at), SETTINGS) is history


def test_a_long_grace_does_not_silence_held_months():
    assert not is_history(notice(month="2026-05", issued_at="2026-06-21T00:00+02:00"), Settings(grace_days=20))


def test_silence_since_last_year_is_history():
    now = "2026-05-04T10:00+02:00"
    assert is_history(alert(kind="data_gap", at="2025-07-01T00:00+02:00", month="2026-05", issued_at=now), SETTINGS)


@pytest.mark.parametrize(("age_days", "running_days", "sent"), [(20, 100, 1), (40, 100, 0), (2, 0, 1), (4, 0, 0)])
def test_an_outage_loses_nothing_but_a_first_start_sends_no_backlog(age_days, running_days, sent):
    now, registry = datetime.now(UTC), CollectorRegistry()
    then, now_ms = now - timedelta(days=age_days), int(now.timestamp() * 1000)
    inbox = Inbox(SETTINGS, Counts(registry), now_ms - running_days * DAY_MS)
    assert len(inbox.deliveries(Alert, alert(at=then.isoformat(), issued_at=then).to_json(), "here", now_ms)) == sent
    skipped = registry.get_sample_value("gridbill_notifications_total", {"channel": "email", "outcome": "skipped"})
    assert skipped == 1 - sent


def test_the_ledger_keeps_reading_format_1_and_refuses_a_later_one():
    book = ledger.Ledger()
    entry = b'{"type":"delivery","id":"a","channel":"email","to":"x@y","state":"finished","changed_ms":5}'
    book.apply(b"delivery/a", b'{"version":1,"entry":%s}' % entry)
    book.apply(b"foreign", b"\xff")
    assert [(each.id, each.state) for each in book.deliveries] == [("a", "finished")]
    book.apply(b"delivery/a", None)
    assert book.deliveries == []
    with pytest.raises(UserError, match="format 2"):
        book.apply(b"delivery/a", b'{"version":2}')
