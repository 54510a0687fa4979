"""A document's words and lines in the language that it is written in."""

import re
from functools import cache

from gridbill.documents.words import WORDS
from gridbill.messages import Invoice
from gridbill.messages.invoice import Line, Note
from gridbill.messages.issuer import Issuer
from gridbill.messages.party import Language
from gridbill.wording.locale import Locale

_CLAUSE_NUMBER = re.compile(r"([0-9]+|[A-Z]|[IVX]+)([.,]|$)")
# Decision files and the settings name a statute in English.
_STATUTE = re.compile(r"\b(act|decree) ([0-9]+/[0-9]{4})", re.IGNORECASE)
_SLOVAK_STATUTES = {"act": "zákon", "decree": "vyhláška"}


def language_of(invoice: Invoice, issuer: Issuer, chosen: Language | None = None) -> Language:
    return chosen or invoice.language or (invoice.issuer or issuer).language


@cache
def _words(language: Language) -> dict[str, str]:
    return {name: wording.template(language) for name, wording in WORDS.items()}


class DocumentLocale(Locale):
    @property
    def words(self) -> dict[str, str]:
        return _words(self.language)

    def description(self, line: Line) -> str:
        return line.description_sk if self.language == "sk" else line.description

    def working(self, line: Line) -> str:
        return line.working_sk if self.language == "sk" else line.working

    def note(self, note: Note) -> str:
        return note.text_sk if self.language == "sk" else note.text

    def unit(self, unit: str) -> str:
        """A product such as MW-month is translated part by part."""
        return "·".join(self.words.get(f"units_{part}", part) for part in unit.split("-"))

    def clause(self, line: Line) -> str:
        """A bare number such as 1.2.20 or A.III is a clause of the price decision; a levy names its own source."""
        clause = line.clause
        if self.language == "sk":
            clause = line.clause_sk or clause
            clause = _STATUTE.sub(lambda found: f"{_SLOVAK_STATUTES[found[1].lower()]} č. {found[2]}", clause)
        if _CLAUSE_NUMBER.match(clause):
            return self.words["clause"].format(number=clause)
        return self.words.get(f"clause_{clause}", clause)
