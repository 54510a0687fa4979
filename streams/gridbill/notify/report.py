"""A delivery in trouble, as `gridbill notify failures` shows it."""

from gridbill.metering.calendar import local_time
from gridbill.notify.delivery import Delivery
from gridbill.notify.letter import plain

Facts = dict[str, str | int | None]


def failure_facts(delivery: Delivery) -> Facts:
    news, retrying = delivery.news, delivery.state == "pending"
    return {
        "id": delivery.id,
        "state": "retrying" if retrying else "failed",
        "channel": delivery.channel,
        "to": delivery.to,
        "message_id": news.id,
        "point": news.point,
        "month": news.month,
        "kind": news.kind,
        "attempts": delivery.attempts,
        "last_attempt": _time(delivery.changed_ms),
        "next_attempt": _time(delivery.due_ms) if retrying else None,
        "error": delivery.error,
    }


def failure_text(facts: Facts) -> str:
    lines = (
        "{id} {state}: {channel} to {to}, {kind} of {point} in {month}",
        "attempt {attempts} at {last_attempt}: {error}",
        *(["next at {next_attempt}"] if facts["next_attempt"] else []),
    )
    return "\n    ".join(plain(line.format(**facts)) for line in lines)


def _time(unix_ms: int) -> str:
    return local_time(unix_ms).isoformat(timespec="seconds")
