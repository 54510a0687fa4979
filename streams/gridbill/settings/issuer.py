"""The operator's details as the settings give them. Everything is optional here; a document says what it lacks."""

from pathlib import Path

from pydantic import ConfigDict, Field, ValidationInfo, field_validator
from stdnum import bic, iban

from gridbill.messages.issuer import Issuer
from gridbill.settings.party_checks import fault_in, standard_form


class IssuerSettings(Issuer):
    """Checked, unlike the issuer on a document: that must open whatever a later release thinks of it."""

    model_config = ConfigDict(extra="forbid")

    logo_file: Path | None = Field(None, description="A PNG or JPEG for the PDF; each document keeps a small copy")

    def on_documents(self) -> Issuer | None:
        """None while nothing is set: such documents take the issuer of the day when they are exported.

        Raises UserError if the logo cannot be read.
        """
        if not self.model_fields_set:
            return None
        details = {name: getattr(self, name) for name in Issuer.model_fields}
        if self.logo_file:
            from gridbill.settings.logo import small_logo

            details["logo"] = small_logo(self.logo_file)
        return Issuer(**details)

    @field_validator("ico", "dic", "ic_dph")
    @classmethod
    def _valid_tax_number(cls, value: str | None, info: ValidationInfo) -> str | None:
        field, country = str(info.field_name), info.data.get("country", "SK")
        if value and (fault := fault_in(field, value, country)) and not fault.printable:
            raise ValueError(fault.complaint.en)
        return value and standard_form(field, value, country)

    @field_validator("iban", "bic")
    @classmethod
    def _valid_bank_number(cls, value: str | None, info: ValidationInfo) -> str | None:
        kind, name = (iban, "IBAN") if info.field_name == "iban" else (bic, "BIC")
        if value and not kind.is_valid(value):
            raise ValueError(f"not a valid {name}: look for a mistyped or missing character")
        return value and str(kind.compact(value))

    @field_validator("logo")
    @classmethod
    def _logo_is_not_a_setting(cls, value: str | None) -> None:
        if value is not None:
            raise ValueError("name the picture in `logo_file` instead")
