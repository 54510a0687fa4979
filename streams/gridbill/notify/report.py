"""Deliveries in trouble, as `gridbill notify failures` shows them."""

from collections.abc import Iterator, Sequence

from gridbill.metering.calendar import local_time
from gridbill.notify.delivery import Delivery
from gridbill.notify.letters.letter import plain
from gridbill.wording.english import counted


def failure_facts(delivery: Delivery) -> dict[str, object]:
    retrying = delivery.state == "pending"
    first = delivery.documents[0] if delivery.documents else delivery.news
    return {
        "id": delivery.id,
        "state": "retrying" if retrying else "failed",
        "channel": delivery.channel,
        "to": delivery.to,
        "message_id": first.id,
        "point": first.point,
        "month": first.month,
        "kind": "documents" if delivery.documents else delivery.news.kind,
        "documents": [each.number for each in delivery.documents],
        "attempts": delivery.attempts,
        "last_attempt": _time(delivery.changed_ms),
        "next_attempt": _time(delivery.due_ms) if retrying and delivery.attempts else None,
        "error": delivery.error,
        "fault": delivery.fault,
    }


def failure_texts(troubled: Sequence[Delivery]) -> Iterator[str]:
    """All that waits for the mail server is one fault."""
    held_up = [each for each in troubled if each.fault and each.state == "pending"]
    if held_up:
        latest = max(held_up, key=lambda each: (each.changed_ms, each.attempts))
        yield f"No mail goes out: {latest.error}"
        later = f"The next attempt is at {_time(latest.due_ms)}; " if latest.attempts else ""
        yield f"    {later}`gridbill notify resend --all` tries now. Waiting: {counted(len(held_up), 'message')}."
        yield from (_line("    {id} retrying: {what}", each) for each in held_up)
    for each in troubled:
        if not (each.fault and each.state == "pending"):
            yield _line("{id} {state}: {what}", each)
            yield _line("    attempt {attempts} at {last_attempt}: {error}", each)
            if each.state == "pending":
                yield _line("    next at {next_attempt}", each)


def _line(template: str, delivery: Delivery) -> str:
    facts = failure_facts(delivery)
    about = ", ".join(each.number for each in delivery.documents) or " ".join(
        f"{word} {facts[name]}".strip()
        for word, name in (("", "kind"), ("of", "point"), ("in", "month"))
        if facts[name]
    )
    facts["what"] = f"{delivery.channel} to {delivery.to}, {about}"
    return template.format_map({name: plain(str(value)) for name, value in facts.items()})


def _time(unix_ms: int) -> str:
    return local_time(unix_ms).isoformat(timespec="seconds")
