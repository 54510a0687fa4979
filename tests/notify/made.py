"""Alerts, notices and settings for the tests."""

import asyncio
import uuid
from datetime import UTC, datetime, timedelta

from gridbill.messages.alert import Alert
from gridbill.messages.notice import Notice
from gridbill.metering.calendar import quarter_of, start_of
from gridbill.notify.letters.news import letter_for
from gridbill.notify.routing import deliveries_for, language_for
from gridbill.settings.model import Settings


def alert(*, emails=None, webhooks=None, kinds=None, language=None, **fields):
    at = datetime.fromisoformat(fields.pop("at")) if "at" in fields else start_of(quarter_of(datetime.now(UTC)))
    usual = {
        "id": str(uuid.uuid4()),
        "point": "SAWMILL-1",
        "customer": "C-001",
        "month": f"{at:%Y-%m}",
        "kind": "rk_overrun",
        "state": "raised",
        "at": at,
        "issued_at": datetime.now(UTC),
        "value": "561",
        "limit": "550",
        "unit": "kW",
        "cost_eur": "1234.50",
        "message": "SAWMILL-1 drew 561 kW.",
        "recipients": {"alert_emails": emails, "alert_webhooks": webhooks, "alert_kinds": kinds, "language": language},
    }
    return Alert(**usual | fields)


def notice(**fields):
    now = start_of(quarter_of(datetime.now(UTC)))
    usual = {"id": str(uuid.uuid4()), "kind": "month_held", "point": "SAWMILL-1", "reason": "gaps"}
    return Notice(**usual | {"issued_at": now, "month": f"{now:%Y-%m}", "message": "held: 9 % missing"} | fields)


def settings_with(*servers, **notify):
    return Settings(notify={name: value for server in servers for name, value in server.settings.items()} | notify)


def forecast(**fields):
    """For the running quarter-hour, unless `at` is given."""
    figures = {"value": "580", "cost_eur": "0", "projected_eur": "1014.60", "cut_kw": "45", "cut_minutes": "10"}
    news = alert(kind="overrun_forecast", **{"direction": "import", **figures} | fields)
    return news.model_copy(update={"sampled_at": news.at + timedelta(minutes=5)})


def text_of(mail):
    return mail.get_body(("plain",)).get_content().replace("\u00a0", " ").replace("\r\n", "\n")


def variables(*servers, **more):
    """Keywords for a Cluster or an Installation."""
    notify = {name: value for server in servers for name, value in server.settings.items()} | more
    return {f"notify__{name}": value for name, value in notify.items()}


async def send(channel, news, settings):
    letter = letter_for([news], language_for(news, settings), datetime.now(UTC))
    await channel.send(deliveries_for(news, settings, 0), letter)


async def until(condition, timeout_s=90):
    async with asyncio.timeout(timeout_s):
        while not condition():
            await asyncio.sleep(0.01)
