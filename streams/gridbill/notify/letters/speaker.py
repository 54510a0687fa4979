"""Fills sentences with the facts of one alert or notice."""

import shlex
from datetime import date
from decimal import Decimal

from gridbill.invoicing.numbers import last_issue_day
from gridbill.messages.alert import Alert
from gridbill.messages.party import Language
from gridbill.metering.calendar import month_named, quarter_of, start_of
from gridbill.notify.delivery import News
from gridbill.notify.letters import phrases
from gridbill.notify.letters.letter import plain
from gridbill.wording.locale import Locale
from gridbill.wording.phrases import Wording


class Speaker:
    def __init__(self, news: News, language: Language) -> None:
        self.locale = locale = Locale(language)
        point = plain(news.point or "")
        self._facts = {
            "point": point,
            "month": locale.month(news.month) if news.month else "",
            "deadline": _day(last_issue_day(month_named(news.month).last_day), locale) if news.month else "",
            "force": f"gridbill close {news.month} --point {shlex.quote(point)} --force",
            "approve": f"gridbill approve {news.month} --point {shlex.quote(point)}",
            "message": plain(news.message),
        }
        if isinstance(news, Alert):
            self._facts |= _figures(news, locale)

    def __call__(self, wording: Wording, **more: str) -> str:
        return wording(**self._facts | more).text(self.locale.language)


def _figures(alert: Alert, locale: Locale) -> dict[str, str]:
    quarter = quarter_of(alert.at)
    start, end = start_of(quarter), start_of(quarter + 1)
    times = {"day": _day(start, locale), "start": f"{start:%H:%M}", "end": f"{end:%H:%M}"}
    measured = {
        "value": alert.value,
        "limit": alert.limit,
        "excess": alert.value - alert.limit,
        "room": alert.limit - alert.value,
        "kvar": alert.compensation_kvar or 0,
    }
    return {
        **{name: locale.number(value, most_places=3) for name, value in measured.items()},
        **times,
        "when": phrases.WHEN(**times).text(locale.language),
        "moment": f"{times['day']}, {times['start']}",
        "cost": locale.money(alert.cost_eur),
        "projected": locale.money(alert.projected_eur or Decimal(0)),
    }


def _day(day: date, locale: Locale) -> str:
    return locale.day(day) if locale.language == "sk" else f"{day.day} {locale.month(f'{day:%Y-%m}')}"
