"""What follows a failed attempt: for its own deliveries, and after a fault for all mail."""

import random

from msgspec.structs import replace

from gridbill.notify.channels.channel import Fault, Undelivered
from gridbill.notify.delivery import Delivery
from gridbill.settings.notify import Notify

_FORECAST_RETRY_S = 10
# However long the receiver asks for: a load stays shed until its `cleared`, and later warnings wait behind that.
_FORECAST_LONGEST_WAIT_S = 60
# Refused logins count towards a lockout, and take a person to mend.
_LOGIN_WAIT_TIMES = 12


def after_failure(delivery: Delivery, failure: Undelivered, notify: Notify, now_ms: int) -> Delivery:
    longest_s = _FORECAST_RETRY_S if delivery.expires_ms else notify.longest_retry_s
    # Spread, so that a receiver that is back is not met by everything at once.
    backoff_s = min(_backoff_s(delivery.attempts, notify), longest_s) * random.uniform(0.8, 1)
    asked_s = min(failure.retry_after_s, _FORECAST_LONGEST_WAIT_S) if delivery.expires_ms else failure.retry_after_s
    due_ms = now_ms + round(max(backoff_s, asked_s) * 1000)
    return held_up(replace(delivery, attempts=delivery.attempts + 1, due_ms=due_ms), failure, notify, now_ms)


def held_up(delivery: Delivery, failure: Undelivered, notify: Notify, now_ms: int) -> Delivery:
    given_up = failure.final or now_ms - delivery.queued_ms >= notify.give_up_hours * 3_600_000
    told = replace(delivery, error=str(failure), fault=isinstance(failure, Fault), changed_ms=now_ms)
    return replace(told, state="failed") if given_up else told


class Pause:
    """While the mail server will take nothing from us, all mail waits, and one attempt after each wait finds out."""

    def __init__(self, notify: Notify) -> None:
        self._notify = notify
        self._count = 0
        self.fault: Fault | None = None
        self.until_ms = 0

    def extend(self, fault: Fault, now_ms: int) -> None:
        if now_ms >= self.until_ms:  # Otherwise this attempt was under way beside the one that began the wait.
            wait_s = _backoff_s(self._count, self._notify) * (_LOGIN_WAIT_TIMES if fault.kind == "login" else 1)
            self.until_ms = now_ms + round(min(wait_s, self._notify.longest_retry_s) * 1000)
            self._count += 1
        self.fault = fault

    def cut_short(self) -> None:
        self._count = self.until_ms = 0

    def end(self) -> None:
        self.cut_short()
        self.fault = None


def _backoff_s(failures: int, notify: Notify) -> float:
    return min(notify.first_retry_s * 2.0 ** min(failures, 40), notify.longest_retry_s)
