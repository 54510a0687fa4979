"""Builds rejects, with the same id however often an input is read."""

from gridbill.messages import Reject
from gridbill.messages.base import stable_id
from gridbill.messages.reject import MAX_PAYLOAD_CHARACTERS, RejectReason

RESTORING = "a restore has begun and not finished: run it again, then send this again"
# Topic, partition, offset.
Place = tuple[str, int, int]


def reject_for(
    place: Place, item: object, reason: RejectReason, message: str, payload: bytes, point: str | None = None
) -> Reject:
    topic, partition, offset = place
    text = payload[: 4 * MAX_PAYLOAD_CHARACTERS].decode(errors="replace")[:MAX_PAYLOAD_CHARACTERS]
    return Reject(
        id=stable_id("reject", *place, item, text),
        reason=reason,
        message=message[:1000].encode(errors="replace").decode(),
        point=point,
        topic=topic,
        partition=partition,
        offset=offset,
        payload=text,
    )
