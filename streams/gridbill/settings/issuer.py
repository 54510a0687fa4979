"""The operator's details as the settings give them. Everything is optional here; a document says what it lacks."""

import re

from pydantic import ConfigDict, ValidationInfo, field_validator
from stdnum import bic, iban
from stdnum.sk import dph

from gridbill.messages.issuer import Issuer

# YAML reads an unquoted 00151742 as an octal number. That always loses digits, so the lengths catch it.
_SLOVAK_FORMS = {
    "ico": ("[0-9]{8}", "not a valid IČO: eight digits, in quotes if the first is 0"),
    "dic": ("[0-9]{10}", "not a valid DIČ: ten digits"),
    "postcode": ("[0-9]{5}", "not a valid postcode: five digits, in quotes if the first is 0"),
}


def checked_detail(field: str, value: str, country: str) -> str:
    """A party's field in its standard form. Raises ValueError if a Slovak number cannot be right."""
    compact = "".join(value.split()).upper()
    if field == "ic_dph":
        slovak = compact.startswith("SK")
        if not re.fullmatch("[A-Z]{2}[0-9A-Z+*.-]{2,}", compact) or (slovak and not dph.is_valid(compact)):
            raise ValueError("not a valid IČ DPH: the country's code, such as SK, and a number with right check digits")
        return compact
    if field not in _SLOVAK_FORMS or (country != "SK" and field != "dic"):
        return value
    pattern, complaint = _SLOVAK_FORMS[field]
    if not re.fullmatch(pattern, compact):
        raise ValueError(complaint)
    return f"{compact[:3]} {compact[3:]}" if field == "postcode" else compact


class IssuerSettings(Issuer):
    """Checked, unlike the issuer on a document: that must open whatever a later release thinks of it."""

    model_config = ConfigDict(extra="forbid")

    def on_documents(self) -> Issuer | None:
        """None while nothing is set: such documents take the issuer of the day when they are exported."""
        return Issuer(**{name: getattr(self, name) for name in Issuer.model_fields}) if self.model_fields_set else None

    @field_validator("ico", "dic", "ic_dph")
    @classmethod
    def _valid_tax_number(cls, value: str | None, info: ValidationInfo) -> str | None:
        return value and checked_detail(str(info.field_name), value, info.data.get("country", "SK"))

    @field_validator("iban", "bic")
    @classmethod
    def _valid_bank_number(cls, value: str | None, info: ValidationInfo) -> str | None:
        kind, name = (iban, "IBAN") if info.field_name == "iban" else (bic, "BIC")
        if value and not kind.is_valid(value):
            raise ValueError(f"not a valid {name}: look for a mistyped or missing character")
        return value and str(kind.compact(value))
