"""MQTT as a part of a worker, loaded only where it is used."""

from collections.abc import Callable, Coroutine
from typing import Any

from gridbill.home.protocol import Home
from gridbill.monitoring.metrics import Metrics
from gridbill.settings.model import Settings


def mqtt_part(
    settings: Settings, home: Home, metrics: Metrics, is_mine: Callable[[], bool] = lambda: True
) -> list[Coroutine[Any, Any, None]]:
    if not settings.mqtt.is_used:
        return []
    from gridbill.feeds.mqtt import run_mqtt

    return [run_mqtt(settings, home, metrics, is_mine)]
