"""Taxes that the settings have forgotten. An invoice without them would be wrong, so its month is held."""

from collections.abc import Sequence

from gridbill.contracts.unbillable import Unbillable
from gridbill.messages.issuer import Issuer
from gridbill.rating.bills import Bill
from gridbill.tariffs.taxes import Taxes


def require_taxes(bills: Sequence[Bill], taxes: Taxes, issuer: Issuer | None) -> None:
    """Raises Unbillable."""
    for bill in bills:
        if issuer and issuer.name and issuer.vat_payer and taxes.vat_percent("capacity", bill.last_day) is None:
            raise Unbillable("taxes", f"the issuer pays VAT, but taxes.vat gives no rate for {bill.last_day}")
