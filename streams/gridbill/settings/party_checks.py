"""The standard form of a party's numbers, and the faults that can be seen in them."""

import re
from functools import cache
from importlib.resources import files
from typing import NamedTuple

from stdnum.sk import dph

from gridbill.wording.phrases import Wording


class Fault(NamedTuple):
    complaint: Wording
    # Such a value is still shown to people. Only an e-invoice, which machines check and route by it, is refused.
    printable: bool = False


# YAML reads an unquoted 00151742 as an octal number. That always loses digits, so the lengths catch it.
_SLOVAK_FORMS = {
    "ico": (
        "[0-9]{8}",
        Wording(
            "not a valid IČO: eight digits, in quotes if the first is 0",
            "neplatné IČO: musí mať osem číslic (v súbore YAML ho dajte do úvodzoviek)",
        ),
    ),
    "dic": ("[0-9]{10}", Wording("not a valid DIČ: ten digits", "neplatné DIČ: musí mať desať číslic")),
    "postcode": (
        "[0-9]{5}",
        Wording(
            "not a valid postcode: five digits, in quotes if the first is 0",
            "neplatné PSČ: musí mať päť číslic (v súbore YAML ho dajte do úvodzoviek)",
        ),
    ),
}
_MISTYPED_DIC = Wording(
    "not a valid DIČ: look for a mistyped digit", "neplatné DIČ: niektorá číslica je zapísaná nesprávne"
)
_FOREIGN_DIC = Wording(
    "a foreign tax number, but the country is SK", "zahraničné daňové číslo, ale ako krajina je uvedené SK"
)
_BAD_VAT_NUMBER = Wording(
    "not a valid IČ DPH: the country's code, such as SK, and a number with right check digits",
    "neplatné IČ DPH: tvorí ho kód krajiny, napríklad SK, a číslo so správnymi kontrolnými číslicami",
)
_BAD_COUNTRY = Wording(
    "not a country's ISO code; the United Kingdom is GB, and Greece GR",
    "neplatný kód krajiny podľa ISO; Spojené kráľovstvo má GB a Grécko GR",
)


def standard_form(field: str, value: str, country: str) -> str:
    """As documents write it. A foreign party's numbers stay as they were given, but for the VAT number's spaces."""
    compact = "".join(value.split()).upper()
    if field == "ic_dph":
        return compact
    if field not in _SLOVAK_FORMS or country != "SK":
        return value
    return f"{compact[:3]} {compact[3:]}" if field == "postcode" else compact


def fault_in(field: str, value: str, country: str) -> Fault | None:
    """Only Slovak numbers are judged."""
    compact = "".join(value.split()).upper()
    if field == "country":
        return None if value in _countries() else Fault(_BAD_COUNTRY, printable=True)
    if field == "ic_dph":
        valid = dph.is_valid(compact) if compact.startswith("SK") else country != "SK" or is_vat_number(compact)
        return None if valid else Fault(_BAD_VAT_NUMBER)
    if field not in _SLOVAK_FORMS or country != "SK":
        return None
    if field == "dic" and is_vat_number(compact) and not compact.startswith("SK"):
        return Fault(_FOREIGN_DIC, printable=True)
    pattern, complaint = _SLOVAK_FORMS[field]
    if not re.fullmatch(pattern, compact):
        return Fault(complaint)
    return Fault(_MISTYPED_DIC, printable=True) if field == "dic" and not is_slovak_dic(compact) else None


def is_slovak_dic(compact: str) -> bool:
    """It is the digits of an IČ DPH, which divide by 11."""
    return bool(re.fullmatch("[1-9][0-9]{9}", compact)) and int(compact) % 11 == 0


def is_vat_number(compact: str) -> bool:
    """In form only: a country's prefix, and more. Greece and Northern Ireland have prefixes of their own."""
    return bool(re.fullmatch("[A-Z]{2}[0-9A-Z+*.-]{2,}", compact)) and compact[:2] in _countries() | {"EL", "XI"}


@cache
def _countries() -> frozenset[str]:
    table = (files("tzdata") / "zoneinfo/iso3166.tab").read_text("utf-8")
    return frozenset(re.findall("^[A-Z]{2}(?=\t)", table, re.MULTILINE))
