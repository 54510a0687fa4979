"""Quantities with no more decimals than a reader needs. Messages, UBL and tables keep them exact."""

from decimal import ROUND_DOWN, ROUND_HALF_UP, ROUND_UP, Decimal
from typing import NamedTuple

from gridbill.decimals import WIDE, plain

_CENT = Decimal("0.01")
_MOST_DECIMALS = 5
_MEGA_UNITS = ("MW", "MVA")  # And those that start so, such as MWh, MVArh and MW-month.


class Product(NamedTuple):
    quantity: Decimal
    unit: str
    price: Decimal


def readable_product(quantity: Decimal, unit: str, price: Decimal) -> Product:
    """At most five decimals, and enough of them to multiply out to the same cents.

    Where five are too few, 0.1666667 MW at 6,764 € becomes 166.6667 kW at 6.764 €.
    """
    forms = [Product(quantity, unit, price)]
    if unit.startswith(_MEGA_UNITS):
        forms.append(Product(quantity.scaleb(3), f"k{unit[1:]}", plain(price.scaleb(-3), 15)))
    # The nearest value comes first. At exactly half a cent, only its neighbour may give the amount.
    for rounding in (ROUND_HALF_UP, ROUND_UP, ROUND_DOWN):
        for form in forms:
            for decimals in range(_least_decimals(form.unit), _MOST_DECIMALS + 1):
                short = plain(form.quantity.quantize(Decimal(1).scaleb(-decimals), rounding, WIDE))
                if bool(short) == bool(quantity) and _cents(short, form.price) == _cents(quantity, price):
                    return form._replace(quantity=short)
    return forms[0]


def _least_decimals(unit: str) -> int:
    """Fewer of a large unit would print one energy as 0.9 MWh on a cheap line and 0.8996 MWh on a dear one."""
    return _MOST_DECIMALS if unit.startswith(_MEGA_UNITS) else 2 if unit == "EUR" else 3


def _cents(quantity: Decimal, price: Decimal) -> Decimal:
    return WIDE.multiply(quantity, price).quantize(_CENT, ROUND_HALF_UP, WIDE)
