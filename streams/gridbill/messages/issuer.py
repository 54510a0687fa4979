"""The operator as its invoices name it."""

from pydantic import Field

from gridbill.messages.base import Text
from gridbill.messages.party import Email, Language, Party


class Issuer(Party):
    """Who issued a document, and how it is paid."""

    vat_payer: bool = Field(True, description="False if the operator is not registered for VAT")
    register_entry: Text | None = Field(None, description="The court, section and entry in the business register")
    iban: Text | None = Field(None, description="The account that customers pay into")
    bic: Text | None = Field(None, description="That account's bank")
    due_days: int = Field(14, ge=0, le=365, description="Days from a document's issue until it is due")
    email: Email | None = Field(None, description="Where customers write about a document")
    phone: Text | None = Field(None, description="Where customers ring about a document")
    language: Language = Field("sk", description="Language of documents whose contract names none")
    quality_standards: Text | None = Field(
        None, description="Where the evaluation of quality standards is published, such as a web address"
    )
    logo: str | None = Field(None, description="A small PNG or JPEG in base64; made from the setting `logo_file`")
