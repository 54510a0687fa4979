"""A forecast as an alert message, with its sentence for a person."""

from dataclasses import dataclass
from decimal import ROUND_CEILING, Decimal

from gridbill.alerts.message import short
from gridbill.decimals import plain
from gridbill.messages import Alert, Contract
from gridbill.messages.alert import AlertState
from gridbill.messages.base import stable_id
from gridbill.metering.calendar import QUARTER_MS, local_time, month_of, start_of
from gridbill.stored.feed import Direction

_TENTH, _NOTHING = Decimal("0.1"), Decimal("0.00")


def tenths(kw: float) -> Decimal:
    return plain(Decimal(f"{kw:.1f}"))


@dataclass(frozen=True, slots=True)
class Forecast:
    quarter: int
    sampled_ms: int
    direction: Direction
    value_kw: Decimal
    limit_kw: Decimal
    used_kw: float = 0
    projected_eur: Decimal = _NOTHING
    cost_eur: Decimal = _NOTHING

    @property
    def left_ms(self) -> int:
        return max((self.quarter + 1) * QUARTER_MS - self.sampled_ms, 0)

    @property
    def cut_kw(self) -> Decimal:
        if not self.left_ms or self.value_kw <= self.limit_kw:
            return Decimal(0)
        return plain(((self.value_kw - self.limit_kw) * QUARTER_MS / self.left_ms).quantize(_TENTH, ROUND_CEILING))

    @property
    def cut_minutes(self) -> Decimal:
        return plain((Decimal(self.left_ms) / 60_000).quantize(_TENTH))


def alert_of(forecast: Forecast, state: AlertState, warnings: int, contract: Contract, *, now_ms: int) -> Alert:
    """`warnings` counts those of the quarter-hour, this one included."""
    return Alert(
        id=stable_id("forecast", contract.point, forecast.quarter, warnings, state),
        point=contract.point,
        customer=contract.customer,
        customer_name=contract.name,
        month=month_of(forecast.quarter).name,
        kind="overrun_forecast",
        state=state,
        at=start_of(forecast.quarter),
        issued_at=local_time(now_ms),
        value=forecast.value_kw,
        limit=plain(forecast.limit_kw),
        unit="kW",
        cost_eur=forecast.cost_eur,
        projected_eur=forecast.projected_eur,
        sampled_at=local_time(forecast.sampled_ms),
        direction=forecast.direction,
        cut_kw=forecast.cut_kw,
        cut_minutes=forecast.cut_minutes,
        past_limit=state != "cleared" and forecast.used_kw >= forecast.limit_kw,
        message=f"{contract.point} {_sentence(forecast, state)}",
        recipients=contract.recipients,
    )


def _sentence(forecast: Forecast, state: AlertState) -> str:
    start, end = start_of(forecast.quarter), start_of(forecast.quarter + 1)
    when = f"on {start.day} {start:%b %Y} from {start:%H:%M} to {end:%H:%M}"
    flow, limit = "export" if forecast.direction == "export" else "load", f"{short(forecast.limit_kw)} kW"
    if state == "cleared" and forecast.left_ms:
        return f"will stay under {limit} {when}, even if its {flow} is restored."
    if state == "cleared":
        return f"need not hold back its {flow} any more: the quarter-hour {when} is over."
    heading = f"is heading for {'an export of ' if flow == 'export' else ''}{short(forecast.value_kw)} kW {when}"
    cost = f"{forecast.projected_eur:,.2f} €"
    if forecast.used_kw >= forecast.limit_kw:
        return f"{heading}, which adds {cost}. It is past {limit} already: cut the {flow} now to keep the cost down."
    cut = f"Cut the {flow} by {short(forecast.cut_kw)} kW for {short(forecast.cut_minutes)} minutes"
    return f"{heading}. {cut} to stay at {limit} and save {cost}."
