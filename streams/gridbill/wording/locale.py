"""Numbers and dates as Slovak and English write them."""

from dataclasses import dataclass
from datetime import date, datetime
from decimal import ROUND_HALF_UP, Decimal

from gridbill.messages.party import Language
from gridbill.metering.calendar import ZONE
from gridbill.wording.phrases import Wording

NO_BREAK_SPACE = "\u00a0"
_SLOVAK_MARKS = str.maketrans({",": NO_BREAK_SPACE, ".": ","})
_MONTHS = Wording(
    "January February March April May June July August September October November December",
    "január február marec apríl máj jún júl august september október november december",
)


@dataclass(frozen=True)
class Locale:
    language: Language

    def number(self, value: Decimal | int, *, least_places: int = 0, most_places: int = 9) -> str:
        rounded = Decimal(value).scaleb(most_places).to_integral_value(ROUND_HALF_UP).scaleb(-most_places)
        whole, _, fraction = f"{abs(rounded):,f}".partition(".")
        digits = f"{whole}.{fraction.rstrip('0').ljust(least_places, '0')}".rstrip(".")
        return ("−" if rounded < 0 else "") + (digits.translate(_SLOVAK_MARKS) if self.language == "sk" else digits)

    def measure(self, value: Decimal, unit: str) -> str:
        return f"{self.number(value, most_places=3)}{NO_BREAK_SPACE}{unit}"

    def percent(self, percent: Decimal) -> str:
        return f"{self.number(percent)}{NO_BREAK_SPACE}%"

    def money(self, amount: Decimal) -> str:
        return f"{self.number(amount, least_places=2)}{NO_BREAK_SPACE}€"

    def day(self, day: date) -> str:
        return f"{self.day_and_month(day)}{NO_BREAK_SPACE}{day.year}"

    def day_and_month(self, day: date) -> str:
        if self.language == "sk":
            return f"{day.day}.{NO_BREAK_SPACE}{day.month}."
        return f"{day.day}{NO_BREAK_SPACE}{self._month_name(day.month)[:3]}"

    def moment(self, moment: datetime) -> str:
        local = moment.astimezone(ZONE)
        return f"{self.day(local)}, {local:%H:%M}"

    def month(self, name: str) -> str:
        """Of a month written as YYYY-MM."""
        return f"{self._month_name(int(name[5:]))} {name[:4]}"

    def _month_name(self, number: int) -> str:
        return _MONTHS.template(self.language).split()[number - 1]
