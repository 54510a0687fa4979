"""How a page writes words, numbers and dates in one language."""

from collections.abc import Callable
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from markupsafe import Markup

from gridbill.contracts.row_days import Span
from gridbill.documents.locale import DocumentLocale
from gridbill.messages import Alert
from gridbill.messages.invoice import Period
from gridbill.metering.calendar import ZONE
from gridbill.web.words.recognition import in_slovak
from gridbill.wording.locale import NO_BREAK_SPACE
from gridbill.wording.phrases import Phrase, Wording

_MEASURED = {
    "kW": Wording("{value} kW against a limit of {limit} kW.", "Namerané {value} kW pri limite {limit} kW."),
    "tg φ": Wording("tg φ is {value}; the limit is {limit}.", "tg φ je {value}; limit je {limit}."),
    "kVArh": Wording("{value} kVArh were metered.", "Namerané {value} kVArh."),
    "quarter-hours": Wording("Quarter-hours missing: {value}.", "Chýbajúce štvrťhodiny: {value}."),
}
_FORECAST = Wording(
    "Heading for {value} kW against {limit} kW.", "Štvrťhodina smeruje k {value} kW pri limite {limit} kW."
)
_COST = Wording("The cost is {cost} before VAT.", "Suma je {cost} bez DPH.")


class PageLocale(DocumentLocale):
    def filters(self) -> dict[str, Callable[..., Any]]:
        return {
            "said": self.said,
            "number": self.figure,
            "kw": lambda value: self.rounded(value, 1, "kW"),
            "kwh": lambda value: self.rounded(value, 0 if abs(value) >= 100 else 1, "kWh"),
            "eur": self.money,
            "percent": self.percent,
            "day": self.day,
            "moment": self.moment,
            "brief_moment": self.brief_moment,
            "period": self.period,
            "month": self.month,
        }

    def say(self, en: str, sk: str, /, **values: object) -> str:
        """A template keeps each sentence where it stands, as code does."""
        return Wording(en, sk)(**values).text(self.language)

    def said(self, words: Phrase | Wording | str) -> str:
        """A bare string is one of gridbill's own English messages."""
        if isinstance(words, Wording):
            return words.template(self.language)
        if isinstance(words, Phrase):
            return words.text(self.language)
        if self.language == "en" or not words:
            return words
        return in_slovak(words) or Markup('<span lang="en">{}</span>').format(words)

    def alert(self, alert: Alert) -> str:
        """Its own message is English only. Slovak gets its figures."""
        if self.language == "en":
            return alert.message
        value, limit = (self.number(each, most_places=3) for each in (alert.value, alert.limit))
        told = _FORECAST if alert.kind == "overrun_forecast" else _MEASURED[alert.unit]
        cost = [_COST(cost=self.money(alert.cost_eur))] if alert.cost_eur else []
        return " ".join(map(self.said, [told(value=value, limit=limit), *cost]))

    def place(self, place: str) -> str:
        """In a file. Often it is just the file's name, which needs no translating."""
        return place if self.language == "en" else in_slovak(place) or place

    def figure(self, value: Decimal | float, places: int | None = None) -> str:
        """To `places`; with none, as exact as it is given."""
        exact = Decimal(str(value))
        places = max(-int(exact.as_tuple().exponent), 0) if places is None else places
        return self.number(exact, least_places=places, most_places=places)

    def rounded(self, value: Decimal | float, most_places: int, unit: str) -> str:
        return f"{self.number(Decimal(str(value)), most_places=most_places)}{NO_BREAK_SPACE}{unit}"

    def brief_moment(self, at: datetime) -> str:
        local = at.astimezone(ZONE)
        return f"{self.day_and_month(local)}, {local:%H:%M}"

    def days(self, span: Span) -> str:
        if span.last_day == date.max:
            return self.say("From {day}", "Od {day}", day=self.day(span.first_day))
        return f"{self.day(span.first_day)} – {self.day(span.last_day)}"

    def period(self, period: Period) -> str:
        first, last = period.first_day, period.last_day
        if first.replace(day=1) == last.replace(day=1):
            end = self.day(last).replace(NO_BREAK_SPACE, " ")
            return self.say("{first}–{last}", "{first}. – {last}", first=first.day, last=end)
        return f"{self.day_and_month(first) if first.year == last.year else self.day(first)} – {self.day(last)}"
