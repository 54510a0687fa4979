from decimal import ROUND_HALF_UP, Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gridbill.wording.quantities import readable_product


@pytest.mark.parametrize(
    ("exact", "shown"),
    [
        ("899.583333 kWh 0.06153", "899.583 kWh 0.06153"),
        ("789.041096 A-month 0.6909", "789.041 A-month 0.6909"),
        # 1,127.33 €. Five decimals of a megawatt give 1,127.36 €, and three of a kilowatt 1,127.34 €.
        ("0.1666667 MW-month 6764.00", "166.6667 kW-month 6.764"),
        # 3,620.65 €. Three decimals give 3,620.69 €.
        ("36.3586 kW 99.5818", "36.3586 kW 99.5818"),
        ("4185.181875 EUR 0.0634", "4185.18 EUR 0.0634"),
        ("0.899583 MWh 6.5008", "0.89958 MWh 6.5008"),
        # Exactly 27.525 €, which every quantity rounded to the nearest misses.
        ("0.333333333334 month 82.575", "0.3334 month 82.575"),
        ("-0.0000004 MWh 7.5", "-0.0004 kWh 0.0075"),
        ("0 MWh 7.5", "0 MWh 7.5"),
    ],
)
def test_a_product_as_it_is_printed(exact, shown):
    quantity, unit, price = exact.split()
    assert "{:f} {} {:f}".format(*readable_product(Decimal(quantity), unit, Decimal(price))) == shown


@settings(max_examples=300, derandomize=True, deadline=None, database=None)
@given(millionths=st.integers(-(10**10), 10**10), price_cents=st.integers(0, 10**7))
def test_five_decimals_give_the_same_cents(millionths, price_cents):
    quantity, price = Decimal(millionths).scaleb(-6), Decimal(price_cents).scaleb(-2)
    shown = readable_product(quantity, "MW", price)
    assert shown.quantity.as_tuple().exponent >= -5
    products = (shown.quantity * shown.price, quantity * price)
    assert len({product.quantize(Decimal("0.01"), ROUND_HALF_UP) for product in products}) == 1
