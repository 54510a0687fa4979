"""A step as an alert message, with its sentence for a person."""

from decimal import Decimal
from typing import Literal

from gridbill.alerts.steps import Step
from gridbill.messages import Alert, Contract
from gridbill.messages.base import stable_id
from gridbill.messages.party import AlertKind
from gridbill.metering.calendar import local_time, start_of

_Unit = Literal["kW", "tg φ", "kVArh", "quarter-hours"]
# The unit, the sentence while it holds, and the sentence when it clears.
_KINDS: dict[AlertKind, tuple[_Unit, str, str]] = {
    "rk_warning": (
        "kW",
        "drew {value} kW on {at}, close to its reserved capacity of {limit} kW. Above that an overrun begins.",
        "is no longer close to its reserved capacity of {limit} kW in {month}.",
    ),
    "rk_overrun": (
        "kW",
        "drew {value} kW on {at}, {excess} kW over its reserved capacity of {limit} kW. {cost} "
        "Only the month's highest peak counts, so staying under {value} kW adds nothing more.",
        "no longer exceeds its reserved capacity in {month}.",
    ),
    "mrk_overrun": (
        "kW",
        "drew {value} kW on {at}, {excess} kW over its maximum reserved capacity of {limit} kW. {cost}",
        "no longer exceeds its maximum reserved capacity in {month}.",
    ),
    "export_overrun": (
        "kW",
        "fed {value} kW into the grid on {at}, {excess} kW over its agreed {limit} kW. {cost}",
        "no longer exceeds its export capacity in {month}.",
    ),
    "power_factor": (
        "tg φ",
        "has tg φ {value} in {month}, above the free {limit}. {cost}{outlook}",
        "has no power-factor surcharge in {month} any more.",
    ),
    "reactive_supply": (
        "kVArh",
        "has fed {value} kVArh of capacitive energy into the grid in {month}. {cost}",
        "no longer has a charge for capacitive energy in {month}.",
    ),
    "reactive_offtake": (
        "kVArh",
        "has drawn {value} kVArh of inductive energy in {month}. {cost}",
        "no longer has a charge for inductive energy in {month}.",
    ),
    "data_gap": ("quarter-hours", "has sent no readings since {at}.", "is sending readings again."),
    "implausible_reading": (
        "kW",
        "reports {value} kW or kVAr on {at}, over the {limit} that its connection could carry. "
        "The month is held until the reading is revised or the close is forced.",
        "has no implausible reading in {month} any more.",
    ),
}
_NEAR_THE_PEAK = "drew {value} kW on {at}, close to the month's peak of {limit} kW. Above that the overrun grows."


def alert_for(step: Step, contract: Contract, month: str, *, cause: int, now_ms: int) -> Alert:
    """`cause` is the quarter to name when the finding has none of its own."""
    finding = step.finding
    unit, holding, cleared = _KINDS[finding.kind]
    at = start_of(finding.quarter or cause)
    outlook = ""
    if finding.priced and finding.projected_eur is not None:
        outlook += f" At this rate the month's surcharge will be {finding.projected_eur:,.2f} €."
    if finding.compensation_kvar is not None:
        outlook += f" About {short(finding.compensation_kvar)} kVAr of compensation would bring cos φ back to 0.95."
    sentence = (cleared if step.state == "cleared" else _NEAR_THE_PEAK if step.limit_is_peak else holding).format(
        value=short(finding.value),
        limit=short(finding.limit),
        excess=short(finding.value - finding.limit),
        at=f"{at.day} {at:%b %Y at %H:%M}",
        month=month,
        cost=f"It costs {finding.cost_eur:,.2f} € so far." if finding.priced else "The decision sets no price for it.",
        outlook=outlook,
    )
    return Alert(
        id=stable_id("alert", contract.point, contract.customer, month, finding.kind, step.sequence),
        point=contract.point,
        customer=contract.customer,
        customer_name=contract.name,
        month=month,
        kind=finding.kind,
        state=step.state,
        at=at,
        issued_at=local_time(now_ms),
        value=finding.value,
        limit=finding.limit,
        limit_is_peak=step.limit_is_peak,
        unit=unit,
        cost_eur=finding.cost_eur,
        priced=finding.priced,
        projected_eur=finding.projected_eur,
        compensation_kvar=finding.compensation_kvar,
        message=f"{contract.point} {sentence}",
        recipients=contract.recipients,
    )


def short(number: Decimal) -> str:
    return f"{number:,.3f}".rstrip("0").rstrip(".")
