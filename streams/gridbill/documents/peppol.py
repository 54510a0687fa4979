"""The numbers by which the Peppol network knows a party."""

from typing import NamedTuple

from gridbill.documents.parties import standard_details
from gridbill.messages.party import Party
from gridbill.settings.party_checks import is_slovak_dic, is_vat_number

_SLOVAK_DIC = "0245"
# The Electronic Address Scheme of each VAT number's prefix.
_VAT_SCHEMES = {
    **{"AT": "9914", "BE": "9925", "BG": "9926", "CH": "9927", "CY": "9928", "CZ": "9929", "DE": "9930"},
    **{"EE": "9931", "EL": "9933", "ES": "9920", "FR": "9957", "GB": "9932", "HR": "9934", "HU": "9910"},
    **{"IE": "9935", "LT": "9937", "LU": "9938", "LV": "9939", "MT": "9943", "NL": "9944", "PL": "9945"},
    **{"PT": "9946", "RO": "9947", "SI": "9949"},
}


class Address(NamedTuple):
    scheme: str
    identifier: str


def address_of(party: Party) -> Address | None:
    """A Slovak party's DIČ. A foreign one's VAT number, or else the DIČ that Slovakia gave it."""
    dic = _compact(standard_details(party)["dic"])
    if party.country == "SK":
        return Address(_SLOVAK_DIC, dic) if dic else None
    # Czechs call their VAT number DIČ, so it is as likely to be in that field.
    for number in (vat_number(party), dic):
        if is_vat_number(number) and number[:2] in _VAT_SCHEMES:
            return Address(_VAT_SCHEMES[number[:2]], number)
    return Address(_SLOVAK_DIC, dic) if is_slovak_dic(dic) else None


def vat_number(party: Party) -> str:
    """With the prefix that BR-CO-09 asks for; empty if there is none."""
    number = standard_details(party)["ic_dph"]
    if not number or is_vat_number(number):
        return number
    return ("EL" if party.country == "GR" else party.country) + number


def _compact(number: str) -> str:
    return "".join(number.split()).upper()
