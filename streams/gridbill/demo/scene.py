"""A quarter-hour in which a warning is heeded, and the overrun does not happen."""

from collections.abc import Awaitable, Callable
from decimal import Decimal

from gridbill.demo.park import Scene
from gridbill.messages import Alert, Sample
from gridbill.metering.calendar import QUARTER_MS, QUARTER_S, local_time
from gridbill.metering.cells import Row, to_micro

_STEP_S = 10
_HEEDED_AT_S = 240
_DIAL_KWH = 1_604_679


async def play(
    scene: Scene,
    quarter: int,
    send: Callable[[list[Sample]], Awaitable[None]],
    next_forecast: Callable[[], Awaitable[Alert]],
    say: Callable[[str], None],
) -> Row:
    """Returns the quarter-hour's reading."""

    def kwh_by(second: int) -> Decimal:
        return Decimal(f"{(scene.kw * second - scene.shed_kw * max(second - _HEEDED_AT_S, 0)) / 3600:.2f}")

    def samples(first_s: int, last_s: int) -> list[Sample]:
        return [
            Sample(
                point=scene.point,
                at=local_time(quarter * QUARTER_MS + s * 1000),
                import_total_kwh=_DIAL_KWH + kwh_by(s),
            )
            for s in range(first_s, last_s + 1, _STEP_S)
        ]

    await send(samples(0, _HEEDED_AT_S))
    warning = await next_forecast()
    heeded = local_time(quarter * QUARTER_MS + _HEEDED_AT_S * 1000)
    say(f"At {heeded:%H:%M} the {scene.machine} of {scene.point} is stopped, which takes off {scene.shed_kw:g} kW.")
    await send(samples(_HEEDED_AT_S + _STEP_S, QUARTER_S))
    await next_forecast()
    kwh = kwh_by(QUARTER_S)
    say(f"The quarter-hour ends at {4 * kwh:.0f} kW, under {warning.limit} kW. That saved {warning.projected_eur:,} €.")
    return scene.point, quarter, (to_micro(kwh), None, None, None, None)
