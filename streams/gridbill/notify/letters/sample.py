"""The made-up alert that `gridbill notify test` sends."""

import uuid
from datetime import datetime
from decimal import Decimal

from gridbill.billing.state.replies import DayLoad, Standing
from gridbill.messages.alert import Alert
from gridbill.messages.party import Recipients
from gridbill.metering.calendar import DAY, first_quarter_of, quarter_of, start_of
from gridbill.notify.delivery import News

_ID_PREFIX = "test-"


def sample_alert(recipients: Recipients, now: datetime) -> Alert:
    at = start_of(quarter_of(now))
    return Alert(
        id=f"{_ID_PREFIX}{uuid.uuid4()}",
        point="TEST",
        customer="TEST",
        month=f"{at:%Y-%m}",
        kind="rk_overrun",
        state="raised",
        at=at,
        issued_at=now,
        value=Decimal(561),
        limit=Decimal(550),
        unit="kW",
        cost_eur=Decimal("250.00"),
        message="This is a test message with made-up figures.",
        recipients=recipients.model_copy(update={"alert_kinds": ("rk_overrun",)}),
    )


def sample_standing(now: datetime) -> Standing:
    """A day's load that rises to the made-up overrun."""
    at = start_of(quarter := quarter_of(now))
    day = range(first_quarter_of(at.date()), first_quarter_of(at.date() + DAY))
    loads_kw = [max(561 - 25 * (quarter - each) ** 0.75, 140) if each <= quarter else None for each in day]
    days = {at.date().isoformat(): DayLoad(day.start, loads_kw, [])}
    return Standing("TEST", "TEST", f"{at:%Y-%m}", [], days)


def is_sample(news: News) -> bool:
    return news.id.startswith(_ID_PREFIX)
