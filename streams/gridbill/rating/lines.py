"""Charges as invoice lines."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from itertools import chain

from gridbill.decimals import denoised, plain
from gridbill.messages.invoice import Line
from gridbill.rating.charges.charge import Charge, merged
from gridbill.tariffs.taxes import LINE_CODES, NO_CLAUSE, Taxes
from gridbill.wording.phrases import Wording
from gridbill.wording.quantities import readable_product

TITLES = {
    "fixed": Wording("Fixed monthly charge", "Pevná mesačná platba"),
    "capacity": Wording("Reserved capacity", "Rezervovaná kapacita"),
    "export_capacity": Wording("Reserved export capacity", "Rezervovaná kapacita odovzdávacieho miesta"),
    "transformer": Wording("Reserved transformer capacity", "Rezervovaný transformačný výkon"),
    "distribution": Wording("Distribution", "Distribúcia elektriny"),
    "losses": Wording("Distribution losses", "Straty pri distribúcii"),
    "rk_overrun": Wording("RK overrun", "Prekročenie RK"),
    "mrk_overrun": Wording("MRK overrun", "Prekročenie MRK"),
    "export_overrun": Wording("Export overrun", "Prekročenie kapacity odovzdávacieho miesta"),
    "power_factor": Wording("Power-factor surcharge", "Prirážka za nedodržanie účinníka"),
    "reactive_supply": Wording("Reactive energy supplied", "Dodávka jalovej elektriny"),
    "reactive_offtake": Wording("Reactive energy drawn", "Odber jalovej elektriny"),
    "true_up": Wording("Year-end true-up", "Ročné doúčtovanie"),
}
OPERATORS_SETTING = Wording(NO_CLAUSE, "nastavenie prevádzkovateľa")
_ORDER = {code: place for place, code in enumerate(LINE_CODES)}


def lines_of(charges: Iterable[Charge], taxes: Taxes, supplied_on: date) -> tuple[Line, ...]:
    """Levies come last. VAT is that of the day of supply, which is the period's last."""
    ordered = sorted(merged(charges), key=lambda charge: _ORDER.get(charge.code, len(_ORDER)))
    return tuple(_line(charge, taxes.vat_percent(charge.code, supplied_on)) for charge in ordered if charge.amount)


def _line(charge: Charge, vat_percent: Decimal | None) -> Line:
    quantity, amount = _printed_quantity(charge), charge.amount
    title = charge.title or TITLES[charge.code]()
    suffix = f", {charge.part}" if charge.part else ""
    short, _, price = readable_product(quantity, charge.unit, charge.price)
    if charge._replace(quantity=short, price=price).amount != amount:  # The decision does not round half up.
        short, price = quantity, charge.price
    # A surcharge is a share of a sum of euros.
    factors = f"{short:f} € × {price:f}" if charge.unit == "EUR" else f"{short:f} × {price:f} €"
    product = f"{factors} = {amount:f} €"
    english = [phrase.text("en") for phrase in charge.working]
    slovak = [phrase.text("sk") for phrase in charge.working]
    return Line(
        code=charge.code,
        description=title.text("en") + suffix,
        description_sk=title.text("sk") + suffix,
        quantity=quantity,
        unit=charge.unit,
        unit_price=charge.price,
        amount=amount,
        clause=charge.clause,
        clause_sk=charge.clause.replace(*OPERATORS_SETTING) if NO_CLAUSE in charge.clause else None,
        working="; ".join([*english, product]),
        working_sk="; ".join([*slovak, product.replace(".", ",")]),
        vat_percent=vat_percent,
    )


def _printed_quantity(charge: Charge) -> Decimal:
    """Six decimals, or as many more as a reader needs to multiply it by the price and get the amount."""
    exact, amount = denoised(charge.quantity), charge.amount
    candidates = (plain(exact, decimals) for decimals in range(6, 13))
    # At exactly half a cent, a recurring quantity gives the amount only when it is rounded up.
    for quantity in chain(candidates, [plain(exact + Decimal("1e-12"), 12)]):
        if charge._replace(quantity=quantity).amount == amount:
            return quantity
    return exact
