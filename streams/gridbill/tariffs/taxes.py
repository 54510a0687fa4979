"""VAT and levies. The decisions give no rates for them: they are the operator's dated settings."""

from datetime import date, timedelta
from decimal import Decimal
from typing import Annotated, Self

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, model_validator

from gridbill.messages.base import Exact, Text
from gridbill.messages.contract import LevyCode

LINE_CODES = (
    *("fixed", "capacity", "export_capacity", "transformer", "distribution", "losses"),
    *("rk_overrun", "mrk_overrun", "export_overrun", "power_factor", "reactive_supply", "reactive_offtake", "true_up"),
    "adjustment",
)
NO_CLAUSE = "operator's setting"
# 23, 23.0 and 23.00 must be one rate with one spelling, wherever the setting came from.
_Plain = AfterValidator(lambda value: Decimal(format(value.normalize(), "f")))
VatPercent = Annotated[Exact, Field(ge=0, le=100), _Plain]


class _Setting(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", validate_by_name=True, serialize_by_alias=True)


class Vat(_Setting):
    """Holds until the next entry."""

    first_day: date = Field(alias="from")
    percent: VatPercent
    codes: dict[str, VatPercent] = Field({}, description="Line codes with another rate")


class Levy(_Setting):
    """Holds until `to`, or the next entry with the same code."""

    code: LevyCode
    name: Text
    name_sk: Text | None = None
    first_day: date = Field(alias="from")
    last_day: date | None = Field(None, alias="to")
    eur_per_mwh: Annotated[Exact, Field(ge=0, le=10**6), _Plain]
    clause: Text = Field(NO_CLAUSE, description="Its legal basis, as the invoice should cite it")


class Taxes(_Setting):
    """Empty: invoices are net only."""

    vat: tuple[Vat, ...] = ()
    levies: tuple[Levy, ...] = ()

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if len({entry.first_day for entry in self.vat}) < len(self.vat):
            raise ValueError("vat: two entries start on the same day")
        if len({(levy.code, levy.first_day) for levy in self.levies}) < len(self.levies):
            raise ValueError("levies: two entries of one code start on the same day")
        for levy in self.levies:
            if levy.last_day and levy.last_day < levy.first_day:
                raise ValueError(f"levies: {levy.code} ends before it starts")
        known = {*LINE_CODES, *(levy.code for levy in self.levies)}
        if unknown := sorted({code for entry in self.vat for code in entry.codes} - known):
            raise ValueError(f"vat: {unknown[0]} is neither a line code nor one of the levies")
        return self

    def vat_percent(self, code: str, day: date) -> Decimal | None:
        started = [entry for entry in self.vat if entry.first_day <= day]
        if not started:
            return None
        entry = max(started, key=lambda entry: entry.first_day)
        return entry.codes.get(code, entry.percent)

    def levies_in(self, first_day: date, last_day: date) -> list[tuple[Levy, int]]:
        """Each levy in force on some of these days, and on how many."""
        found = []
        for levy in self.levies:
            ends = [last_day, levy.last_day or last_day]
            ends += [
                later.first_day - timedelta(days=1)
                for later in self.levies
                if later.code == levy.code and later.first_day > levy.first_day
            ]
            if (days := (min(ends) - max(first_day, levy.first_day)).days + 1) > 0:
                found.append((levy, days))
        return found

    def lapsed_in(self, first_day: date, last_day: date) -> list[Levy]:
        """The entries that end with no successor on the next day, and so leave some of these days without a rate."""
        lapsed = []
        for levy in self.levies:
            if levy.last_day and levy.last_day < last_day:
                later = (each.first_day for each in self.levies if each.code == levy.code)
                successor = min((day for day in later if day > levy.first_day), default=date.max)
                if successor > max(first_day, levy.last_day + timedelta(days=1)):
                    lapsed.append(levy)
        return lapsed
