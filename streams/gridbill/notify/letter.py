"""A message as a short letter: which point, when, how much over what, what it costs, and what still helps."""

import shlex
from collections.abc import Sequence
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from gridbill.messages.alert import Alert
from gridbill.messages.issuer import Issuer
from gridbill.messages.notice import Notice
from gridbill.messages.party import Language
from gridbill.metering.calendar import local_time, month_named, quarter_of, start_of
from gridbill.notify import phrases
from gridbill.notify.delivery import News
from gridbill.notify.routing import OPERATOR_KINDS
from gridbill.notify.sample import is_sample
from gridbill.wording.locale import Locale
from gridbill.wording.phrases import Wording


class Letter(NamedTuple):
    subject: str
    body: str


class _Speaker:
    """Fills phrases with one message's facts."""

    def __init__(self, news: News, language: Language) -> None:
        self._language = language
        point = plain(news.point or "")
        self._facts = {
            "point": point,
            "month": Locale(language).month(news.month) if news.month else "",
            "force": f"gridbill close {news.month} --point {shlex.quote(point)} --force",
            "message": plain(news.message),
        }
        if isinstance(news, Alert):
            self._facts |= _figures(news, Locale(language))

    def __call__(self, wording: Wording, **more: str) -> str:
        return wording(**self._facts, **more).text(self._language)


def letter_for(news: News, language: Language, now: datetime) -> Letter:
    say = _Speaker(news, language)
    headline, paragraphs = _alert(news, say, now) if isinstance(news, Alert) else _notice(news, say)
    subject, place = f"{plain(news.point or '')}: {headline}", say(phrases.POINT)
    if isinstance(news, Alert) and news.customer_name:
        place += f"\n{plain(news.customer_name)}"
    if is_sample(news):
        subject, place = f"[{say(phrases.TEST)}] {subject}", f"{say(phrases.TEST_NOTE)}\n\n{place}"
    # A mail program would decode =?...?= in a point's name into any text at all.
    return Letter(subject.replace("=?", "= ?"), "\n\n".join([place, *paragraphs]))


def digest_of(letters: Sequence[Letter], language: Language) -> Letter:
    subject = phrases.DIGEST(count=len(letters), first=letters[0].subject).text(language)
    return Letter(subject, "\n\n* * *\n\n".join(letter.body for letter in letters))


def footer(issuer: Issuer, link: str | None, language: Language) -> str:
    text = f"\n\n{phrases.LINK(link=link).text(language)}" if link else ""
    contact = [plain(line) for line in (issuer.name, issuer.phone, issuer.email) if line]
    return text + "\n".join(["\n\n-- ", *contact]) if contact else text


def plain(text: str) -> str:
    """Someone else's text on one line, with nothing that hides or reorders what follows."""
    return " ".join("".join(each if each.isprintable() else " " for each in text).split())


def _alert(alert: Alert, say: _Speaker, now: datetime) -> tuple[str, list[str]]:
    story, for_operator = phrases.STORIES[alert.kind], alert.kind in OPERATOR_KINDS
    if alert.state == "cleared" and story.cleared:
        headline = say(story.cleared)
        withdrawn = say(phrases.WITHDRAWN, headline=headline)
        return headline, [withdrawn] if for_operator else [withdrawn, say(phrases.NOTHING_DUE)]
    headline = say(story.headline)
    if for_operator:
        return headline, [say(story.happened), say(story.helps)]
    if alert.state == "worsened" and alert.unit == "kW":
        headline = say(phrases.AGAIN, headline=headline)
    month_over = now >= local_time(month_named(alert.month).end_ms)
    cost, advice = [], [story.helps]
    if not alert.priced:
        cost = [phrases.NO_PRICE]
        advice = [phrases.KEEP_UNDER] if alert.unit == "kW" else advice
    elif alert.kind != "rk_warning":
        headline = say(phrases.WITH_COST, headline=headline)
        cost = [phrases.COST, phrases.PROJECTED] if alert.projected_eur and not month_over else [phrases.COST]
    if alert.compensation_kvar:
        advice.insert(0, phrases.COMPENSATION)
    paragraphs = [[story.happened], cost, [phrases.MONTH_OVER] if month_over else advice]
    return headline, [" ".join(map(say, paragraph)) for paragraph in paragraphs if paragraph]


def _notice(notice: Notice, say: _Speaker) -> tuple[str, list[str]]:
    if story := phrases.STORIES.get(notice.kind):
        return say(story.headline), [say(story.happened), say(story.helps)]
    headline, why = say(phrases.HELD), say(phrases.HELD_BECAUSE[notice.reason or "error"])
    return headline, [f"{headline[0].upper()}{headline[1:]}.", why, say(phrases.DETAIL)]


def _figures(alert: Alert, locale: Locale) -> dict[str, str]:
    quarter = quarter_of(alert.at)
    start, end = start_of(quarter), start_of(quarter + 1)
    day = locale.day(start) if locale.language == "sk" else f"{start.day} {locale.month(f'{start:%Y-%m}')}"
    measured = {
        "value": alert.value,
        "limit": alert.limit,
        "excess": alert.value - alert.limit,
        "room": alert.limit - alert.value,
        "kvar": alert.compensation_kvar or 0,
    }
    return {name: locale.number(value, most_places=3) for name, value in measured.items()} | {
        "when": phrases.WHEN(day=day, start=f"{start:%H:%M}", end=f"{end:%H:%M}").text(locale.language),
        "moment": f"{day}, {start:%H:%M}",
        "cost": locale.money(alert.cost_eur),
        "projected": locale.money(alert.projected_eur or Decimal(0)),
    }
