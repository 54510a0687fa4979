"""Exact numbers without the traces of arithmetic."""

from decimal import ROUND_HALF_UP, Context, Decimal

WIDE = Context(prec=60)
_NOISE = Decimal("1e-12")


def denoised(value: Decimal) -> Decimal:
    """Drops the error of a division: a third of 82.575 must round as 27.525 does, not as 27.524999…"""
    return value.quantize(_NOISE, context=WIDE)


def plain(value: Decimal, decimals: int = 6) -> Decimal:
    """Rounded, with no trailing zeros and no exponent."""
    whole = value.scaleb(decimals).to_integral_value(ROUND_HALF_UP)
    return Decimal(format(whole.scaleb(-decimals).normalize(), "f"))
