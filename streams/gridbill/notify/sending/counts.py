"""The notifier's metrics. Only the active notifier's gauges are above 0, so they can be summed."""

from typing import Literal, get_args

from prometheus_client import CollectorRegistry, Counter, Gauge

from gridbill.notify.delivery import ChannelName

Outcome = Literal["sent", "retried", "failed", "skipped"]


class Counts:
    def __init__(self, registry: CollectorRegistry) -> None:
        self._outcomes = Counter(
            "gridbill_notifications", "Notifications by channel and outcome", ["channel", "outcome"], registry=registry
        )
        self.pending = Gauge("gridbill_notifications_pending", "Notifications not yet delivered", registry=registry)
        self.failed = Gauge(
            "gridbill_notifications_failed", "Notifications given up on, until resent or dismissed", registry=registry
        )
        self.mail_fault = Gauge(
            "gridbill_notifications_mail_fault", "1 while the mail server takes no mail from us", registry=registry
        )
        for channel in get_args(ChannelName):
            for outcome in get_args(Outcome):
                self._outcomes.labels(channel, outcome)

    def stand_down(self) -> None:
        for gauge in (self.pending, self.failed, self.mail_fault):
            gauge.set(0)

    def add(self, channel: ChannelName, outcome: Outcome, count: int = 1) -> None:
        self._outcomes.labels(channel, outcome).inc(count)
