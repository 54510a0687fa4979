"""An amount owed, before it is worded as an invoice line. Alerts take their cost from the same charges."""

from collections.abc import Iterable
from decimal import ROUND_DOWN, ROUND_HALF_EVEN, ROUND_HALF_UP, Decimal
from typing import NamedTuple

from gridbill.decimals import WIDE, denoised
from gridbill.tariffs.decision import Decision
from gridbill.wording.phrases import Phrase

CENT = Decimal("0.01")
ROUNDINGS = {"half_up": ROUND_HALF_UP, "half_even": ROUND_HALF_EVEN, "down": ROUND_DOWN}


class Charge(NamedTuple):
    code: str
    quantity: Decimal
    unit: str
    price: Decimal
    clause: str
    working: tuple[Phrase, ...]
    decision: Decision
    part: str = ""  # keeps apart charges that are lines of their own even at one price
    title: Phrase | None = None  # where the code's usual description does not do

    @property
    def exact_eur(self) -> Decimal:
        return self.quantity * self.price

    @property
    def amount(self) -> Decimal:
        return denoised(self.exact_eur).quantize(CENT, ROUNDINGS[self.decision.readings.line_rounding], WIDE)


def merged(charges: Iterable[Charge]) -> list[Charge]:
    """One charge for each code and distinct price."""
    found: dict[tuple[str, Decimal, str, str], Charge] = {}
    for charge in charges:
        key = charge.code, charge.price, charge.unit, charge.part
        if first := found.get(key):
            charge = first._replace(
                quantity=first.quantity + charge.quantity,
                clause=", ".join(dict.fromkeys(f"{first.clause}, {charge.clause}".split(", "))),
                working=first.working + charge.working,
            )
        found[key] = charge
    return list(found.values())


def cost_of(charges: Iterable[Charge]) -> Decimal:
    """What their lines add up to."""
    return sum((charge.amount for charge in merged(charges)), Decimal("0.00"))
