"""A quantity as a reader needs it."""

from decimal import ROUND_HALF_UP, Decimal

from gridbill.decimals import WIDE, plain

_CENT = Decimal("0.01")


def shortest_quantity(quantity: Decimal, price: Decimal) -> Decimal:
    """Three decimals, or as few more as it takes for quantity × price to give the same cents."""

    def amount(of: Decimal) -> Decimal:
        return WIDE.multiply(of, price).quantize(_CENT, ROUND_HALF_UP, WIDE)

    rounded = (plain(quantity, decimals) for decimals in range(3, 12))
    return next((each for each in rounded if each and amount(each) == amount(quantity)), quantity)
