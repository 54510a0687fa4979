"""Who is told of what, and what is too old to tell."""

import re
from collections.abc import Iterable
from datetime import timedelta
from typing import Literal

from gridbill.invoicing.numbers import last_issue_day
from gridbill.messages.alert import Alert
from gridbill.messages.party import Language
from gridbill.metering.calendar import (
    DAY,
    QUARTER_MS,
    first_quarter_of,
    local_time,
    month_named,
    month_of,
    quarter_of,
    start_of,
)
from gridbill.notify.delivery import ChannelName, Delivery, News, digest
from gridbill.settings.model import Settings

Form = Literal["event", "ntfy", "slack", "teams"]

OPERATOR_KINDS = ("data_gap", "implausible_reading", "month_held", "readings_waiting", "deadline_near", "input_lost")
FORECAST = "overrun_forecast"
_FORM_BY_ENDING: dict[str, Form] = {"ntfy": "ntfy", "slack": "slack", "teams": "teams"}
_FORM_BY_HOST: dict[str, Form] = {"ntfy.sh": "ntfy", "hooks.slack.com": "slack"}


def is_history(news: News, settings: Settings) -> bool:
    """Judged at the moment it was taken in, so that no outage afterwards makes it old."""
    if isinstance(news, Alert):
        month = month_of(quarter_of(news.at))
    elif news.month and news.kind != "input_lost":
        month = month_named(news.month)
    else:
        return False
    if news.kind == "deadline_near":
        over = start_of(first_quarter_of(last_issue_day(month.last_day) + DAY))
    else:
        over = local_time(month.end_ms) + timedelta(days=settings.grace_days)
    return news.issued_at > over + timedelta(days=settings.notify.history_after_days)


def addresses(news: News, channel: ChannelName, settings: Settings) -> tuple[str, ...]:
    notify, by_email = settings.notify, channel == "email"
    if news.kind in OPERATOR_KINDS:
        return notify.operator_emails if by_email else notify.operator_webhooks
    if not isinstance(news, Alert):
        return ()
    own = news.recipients
    kinds = notify.alert_kinds if own.alert_kinds is None else own.alert_kinds
    if kinds is not None and news.kind not in kinds:
        return ()
    if by_email and news.kind == FORECAST and news.state == "cleared":
        return ()
    if by_email:
        return notify.alert_emails if own.alert_emails is None else own.alert_emails
    return notify.alert_webhooks if own.alert_webhooks is None else own.alert_webhooks


def language_for(news: News, settings: Settings) -> Language:
    own = news.recipients.language if isinstance(news, Alert) and news.kind not in OPERATOR_KINDS else None
    return own or settings.notify.language or settings.issuer.language


def deliveries_for(news: News, settings: Settings, now_ms: int) -> list[Delivery]:
    channels: Iterable[ChannelName] = ("email", "webhook")
    return [
        delivery_to(address, channel, news, now_ms)
        for channel in channels
        for address in addresses(news, channel, settings)
    ]


def delivery_to(address: str, channel: ChannelName, news: News, now_ms: int) -> Delivery:
    address_digest = digest(address.lower() if channel == "email" else address)
    return Delivery(
        id=digest(news.id, address_digest),
        channel=channel,
        to=address if channel == "email" else _host_of(address),
        state="pending",
        changed_ms=now_ms,
        address_digest=address_digest,
        for_operator=news.kind in OPERATOR_KINDS,
        for_program=channel == "webhook" and form_of(address) == "event",
        source="alert" if isinstance(news, Alert) else "notice",
        message=news.to_json().decode(),
        story=digest(address_digest, *_subject_of(news)),
        expires_ms=(quarter_of(news.at) + 1) * QUARTER_MS if isinstance(news, Alert) and news.kind == FORECAST else 0,
        queued_ms=now_ms,
    )


def webhook_url(delivery: Delivery, settings: Settings) -> str | None:
    """Found anew for each attempt, so that a URL from the settings is never written down."""
    urls = addresses(delivery.news, "webhook", settings)
    return next((url for url in urls if digest(url) == delivery.address_digest), None)


def form_of(url: str) -> Form:
    """By what follows `#`, which is never sent; or by a host that takes nothing else."""
    return _FORM_BY_ENDING.get(url.partition("#")[2].lower()) or _FORM_BY_HOST.get(_host_of(url).lower(), "event")


def _host_of(url: str) -> str:
    return re.split(r"[/?#\\]", url.partition("://")[2])[0]


def _subject_of(news: News) -> tuple[str, ...]:
    """When a head-end fails every meter falls silent at once: all that the operator is told is one story."""
    if news.kind in OPERATOR_KINDS or not isinstance(news, Alert):
        return ()
    if news.kind == FORECAST:
        return news.point, news.customer, str(quarter_of(news.at)), news.direction or ""
    return news.point, news.customer, news.month
