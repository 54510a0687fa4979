"""A device's message as samples. What is wrong with a value is left in it, for intake to reject by name."""

from contextlib import suppress
from datetime import UTC, datetime
from decimal import Decimal
from typing import Any

import msgspec

from gridbill.feeds.presets import OWN_FORM, PRESETS, Preset
from gridbill.intake.validation import MAX_ARRAY_ITEMS
from gridbill.messages.sample import QUANTITIES
from gridbill.metering.calendar import ZONE, local_time
from gridbill.settings.mqtt import Feed

Fields = dict[str, Any]
MAX_PAYLOAD_BYTES = 500_000
_QUOTED_CHARACTERS = 500
_LATEST_UNIX_S = 10**11
_decode = msgspec.json.Decoder(float_hook=Decimal).decode


class Translator:
    def __init__(self, feed: Feed) -> None:
        self.feed = feed
        self._preset = PRESETS[feed.preset] if feed.preset else Preset({}) if feed.has_own_quantities else OWN_FORM
        own = {name: getattr(feed, name) for name in feed.model_fields_set & {"at", "meter", *QUANTITIES}}
        self._paths = {**self._preset.paths, **{name: (path,) if path else () for name, path in own.items()}}
        levels = feed.topic.split("/")
        self._point_level = levels.index("+") if "+" in levels else None

    def samples(self, topic: str, payload: bytes, arrived_ms: int, *, retained: bool = False) -> list[Fields]:
        point = self.feed.point or (None if self._point_level is None else topic.split("/")[self._point_level])
        arrived, samples = local_time(arrived_ms), []
        for message in self._messages(payload):
            found = {name: _first(message, paths) for name, paths in self._paths.items()}
            values = {name: self._scaled(name, found[name]) for name in QUANTITIES if found.get(name) is not None}
            is_timed = found.get("at") is not None
            # A retained message may be days old, so its arrival says nothing.
            if (retained and not is_timed) or (not values and message is not None and self._preset.has_other_news):
                continue
            # The feed's own path must be there: two clocks by turns would be worse than none.
            at = _time_of(found["at"], arrived) if is_timed else None if self.feed.at else arrived
            sample = {"point": point or _shown(found.get("point")), "at": at, **values}
            if found.get("meter") is not None:
                sample["meter"] = _shown(found["meter"])
            if not values or at is None:
                sample |= {"mqtt_topic": topic[:_QUOTED_CHARACTERS], "mqtt_message": _quoted(payload)}
            samples.append(sample)
        return samples

    def _messages(self, payload: bytes) -> list[Any]:
        """None stands for one that cannot be read."""
        try:
            content = _decode(payload.removeprefix(b"\xef\xbb\xbf")) if len(payload) <= MAX_PAYLOAD_BYTES else None
        except (ValueError, RecursionError, ArithmeticError):
            return [None]
        if isinstance(content, dict) and isinstance(content.get(self._preset.batch), list):
            content = content[self._preset.batch]
        if isinstance(content, list) and all(isinstance(each, dict) for each in content):
            return content if len(content) <= MAX_ARRAY_ITEMS else [None]
        return [content]

    def _scaled(self, name: str, value: object) -> object:
        """A list is one value for each phase."""
        with suppress(ArithmeticError):
            parts = [Decimal(_shown(part) or "") for part in (value if isinstance(value, list) and value else [value])]
            total = sum(parts) * self._preset.to_kilo * self.feed.multiplier
            return str(max(total, 0) if name == "import_kw" else total)  # A meter's power is negative in export.
        return _shown(value)


def _first(message: object, paths: tuple[str, ...]) -> object:
    return next((value for path in paths if (value := _at_path(message, path)) is not None), None)


def _at_path(content: object, path: str) -> object:
    """`.` is the whole message. A name may itself hold dots, as an OBIS code does."""
    if path in ("", "."):
        return content
    if isinstance(content, list):
        content = {str(index): value for index, value in enumerate(content)}
    if isinstance(content, dict):
        for name, value in content.items():
            if f"{path}.".startswith(f"{name}.") and (found := _at_path(value, path[len(name) + 1 :])) is not None:
                return found
    return None


def unix_time(number: float) -> datetime:
    """Of seconds, milliseconds, microseconds or nanoseconds."""
    while _LATEST_UNIX_S < number < float("inf"):
        number /= 1000
    return datetime.fromtimestamp(round(number, 3), UTC)


def _time_of(value: object, arrived: datetime) -> datetime | str | None:
    text = _shown(value) or ""
    with suppress(ValueError, OverflowError, OSError):
        return unix_time(float(text))
    with suppress(ValueError, OverflowError):
        moment = datetime.fromisoformat(text)
        # Autumn's repeated hour is settled by the time of arrival.
        both = [moment] if moment.tzinfo else [moment.replace(tzinfo=ZONE, fold=fold) for fold in (0, 1)]
        return min((each.astimezone(UTC) for each in both), key=lambda each: abs(each - arrived))
    return text


def _shown(value: object) -> str | None:
    if value is None or isinstance(value, dict | list):
        return None if value is None else f"<{type(value).__name__}>"
    return str(value)[:_QUOTED_CHARACTERS]


def _quoted(payload: bytes) -> str:
    return payload[:_QUOTED_CHARACTERS].decode(errors="replace")
