"""A line that a person has added to a bill."""

from decimal import Decimal

from gridbill.messages.invoice import Line
from gridbill.rating.lines import OPERATORS_SETTING
from gridbill.wording.phrases import Cents, Wording

ADJUSTMENT = "adjustment"
_WORKING = Wording("Set by the operator: {amount} €", "Určené prevádzkovateľom: {amount} €")


def adjustment_line(cents: int, reason: str, vat_percent: Decimal | None) -> Line:
    amount = Decimal(cents).scaleb(-2)
    working = _WORKING(amount=Cents(amount))
    return Line(
        code=ADJUSTMENT,
        description=reason,
        description_sk=reason,
        quantity=Decimal(1),
        unit="item",
        unit_price=amount,
        amount=amount,
        clause=OPERATORS_SETTING.en,
        clause_sk=OPERATORS_SETTING.sk,
        working=working.text("en"),
        working_sk=working.text("sk"),
        vat_percent=vat_percent,
    )
