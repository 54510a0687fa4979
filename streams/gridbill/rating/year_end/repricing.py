"""A year that failed the conditions of its rate, and the difference that it pays."""

from decimal import Decimal
from typing import NamedTuple

from gridbill.contracts.reservation import ZERO
from gridbill.rating.charges.charge import Charge, merged
from gridbill.wording.phrases import Cents, Exactly, Phrase, Wording
from gridbill.wording.quantities import readable_product

_DUE = Wording("repriced: {quantity} {unit} × {price} €", "prepočet: {quantity} {unit} × {price} €")
_DIFFERENCE = Wording(
    "month by month, due {due} € − billed {paid} €", "po mesiacoch má byť {due} € − fakturované {paid} €"
)


def _step(charge: Charge) -> Phrase:
    quantity, unit, price = readable_product(charge.quantity, charge.unit, charge.price)
    name = Wording(unit, unit.replace("-month", "·mes."))()
    return _DUE(quantity=Exactly(quantity), unit=name, price=Exactly(price))


class Repricing(NamedTuple):
    """`due` and `paid` hold each month's own charges, so that they round as the invoices did."""

    why: Phrase
    basis: list[Phrase]
    due: list[Charge]
    paid: list[Charge]
    clause: str

    def true_up(self) -> Charge | None:
        """None where the repricing comes out no dearer: the decisions provide for no refund."""
        due, paid = (sum((charge.amount for charge in charges), ZERO) for charges in (self.due, self.paid))
        if due <= paid:
            return None
        steps = [_step(charge) for charge in merged(self.due)]
        working = (self.why, *self.basis, *steps, _DIFFERENCE(due=Cents(due), paid=Cents(paid)))
        return Charge("true_up", due - paid, "EUR", Decimal(1), self.clause, working, self.due[-1].decision)
