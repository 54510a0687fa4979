"""Alerts and notices as a short letter: which point, when, how much over what, what it costs, and what still helps."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from decimal import Decimal

from gridbill.billing.state.replies import Standing
from gridbill.messages.alert import Alert
from gridbill.messages.party import Language
from gridbill.metering.calendar import local_time, month_named, quarter_of, start_of
from gridbill.notify.delivery import News
from gridbill.notify.letters import phrases
from gridbill.notify.letters.forecast import forecast_words
from gridbill.notify.letters.letter import Costs, DayChart, Letter, Tone, plain
from gridbill.notify.letters.operator_stories import HELD, HELD_BECAUSE, OPERATOR_STORIES
from gridbill.notify.letters.sample import is_sample
from gridbill.notify.letters.speaker import Speaker
from gridbill.notify.letters.stories import NEAR_THE_PEAK, STORIES
from gridbill.notify.routing import FORECAST, OPERATOR_KINDS

_GRAVEST_FIRST = [*phrases.CHARGES, "rk_warning", FORECAST]
_LIMIT_NAMES = {"rk_warning": phrases.RK, "rk_overrun": phrases.RK, "mrk_overrun": phrases.MRK}


def letter_for(news: Sequence[News], language: Language, now: datetime, standing: Standing | None = None) -> Letter:
    """Either for the operator, or alerts about one customer's month at one point."""
    alerts = [each for each in news if isinstance(each, Alert) and each.kind not in OPERATOR_KINDS]
    if alerts:
        alerts.sort(key=lambda each: (each.state == "cleared", _GRAVEST_FIRST.index(each.kind)))
        return _to_customer(alerts, language, now, standing)
    first, *others = (_to_operator(each, language) for each in news)
    if not others:
        return first
    subject = phrases.DIGEST(count=len(news), first=first.subject).text(language)
    return Letter(
        language, subject, first.paragraphs + tuple(p for each in others for p in ("* * *", *each.paragraphs))
    )


def _addressed(news: News, say: Speaker, headline: str, paragraphs: Sequence[str], tone: Tone) -> Letter:
    subject, place = f"{plain(news.point or 'gridbill')}: {headline}", say(phrases.POINT) if news.point else ""
    if isinstance(news, Alert) and news.customer_name:
        place += f"\n{plain(news.customer_name)}"
    if is_sample(news):
        subject, place = f"[{say(phrases.TEST)}] {subject}", f"{say(phrases.TEST_NOTE)}\n\n{place}"
    return Letter(say.locale.language, subject, tuple(filter(None, [place, *paragraphs])), tone)


def _to_operator(news: News, language: Language) -> Letter:
    say, story = Speaker(news, language), OPERATOR_STORIES.get(news.kind)
    reason = None if isinstance(news, Alert) else news.reason
    if isinstance(news, Alert) and news.state == "cleared" and story and story.cleared:
        headline = say(story.cleared)
        return _addressed(news, say, headline, [say(phrases.WITHDRAWN, headline=headline)], "calm")
    if story is None:
        headline, why = say(HELD), say(HELD_BECAUSE[reason or "error"])
        return _addressed(news, say, headline, [f"{_capital(headline)}.", why, say(phrases.DETAIL)], "warning")
    helps = HELD_BECAUSE[reason] if news.kind == "deadline_near" and reason else story.helps
    said = [story.happened, helps, *([phrases.DETAIL] if news.kind == "input_lost" else [])]
    return _addressed(news, say, say(story.headline), [say(each) for each in said], "warning")


def _to_customer(alerts: Sequence[Alert], language: Language, now: datetime, standing: Standing | None) -> Letter:
    lead, say = alerts[0], Speaker(alerts[0], language)
    if lead.kind == FORECAST:
        headline, paragraphs = forecast_words(lead, say)
        letter = _addressed(lead, say, headline, paragraphs, "calm" if lead.state == "cleared" else "urgent")
        return replace(letter, headline=_capital(headline))
    costs_eur = {each.kind: each.cost_eur for each in (standing.findings if standing else ())}
    costs_eur = {kind: eur for kind, eur in (costs_eur | {each.kind: each.cost_eur for each in alerts}).items() if eur}
    # One charge is named in its own paragraph; any other needs the table.
    tabled = len(costs_eur) > 1 or bool(costs_eur.keys() - {lead.kind})
    month_over = now >= local_time(month_named(lead.month).end_ms)
    headline, paragraphs = _words(lead, say, month_over=month_over, tabled=tabled)
    for each in alerts[1:]:
        if (lead.kind, each.kind) == ("mrk_overrun", "rk_overrun") and each.at == lead.at and each.state != "cleared":
            paragraphs[0] += f" {Speaker(each, language)(phrases.ALSO_OVER_RK)}"
        else:
            paragraphs += _words(each, Speaker(each, language), month_over=month_over, tabled=tabled)[1]
    if month_over and lead.state != "cleared":
        paragraphs.append(say(phrases.MONTH_OVER))
    total, costs = say.locale.money(sum(costs_eur.values(), Decimal(0))), None
    if tabled:
        rows = [(say(name), say.locale.money(costs_eur[k])) for k, name in phrases.CHARGES.items() if k in costs_eur]
        costs = Costs(say(phrases.COSTS), (*rows, (say(phrases.TOTAL), total)))
    tone: Tone = "calm" if lead.state == "cleared" else "warning" if lead.kind == "rk_warning" else "alarm"
    subject = headline
    if tone == "alarm" and (tabled or lead.priced):
        subject = say(phrases.WITH_TOTAL if tabled else phrases.WITH_COST, headline=headline, total=total)
    letter = _addressed(lead, say, subject, list(dict.fromkeys(paragraphs)), tone)
    return replace(letter, headline=_capital(headline), costs=costs, chart=_chart(alerts, language, standing))


def _words(alert: Alert, say: Speaker, *, month_over: bool, tabled: bool) -> tuple[str, list[str]]:
    story = STORIES[alert.kind]
    if alert.state == "cleared" and story.cleared:
        headline = say(story.cleared)
        return headline, [f"{say(phrases.WITHDRAWN, headline=headline)} {say(phrases.NOTHING_DUE)}"]
    story = NEAR_THE_PEAK if alert.limit_is_peak else story
    headline = say(story.headline)
    if alert.state == "worsened" and alert.unit == "kW" and alert.kind != "rk_warning":
        headline = say(phrases.AGAIN, headline=headline)
    cost, advice = [], [story.helps]
    if not alert.priced:
        cost = [phrases.NO_PRICE]
        advice = [phrases.KEEP_UNDER] if alert.unit == "kW" else advice
    elif alert.projected_eur and not month_over:
        cost = [phrases.COST, phrases.PROJECTED]
    elif alert.kind != "rk_warning" and not tabled:
        cost = [phrases.COST]
    if alert.compensation_kvar:
        advice.insert(0, phrases.COMPENSATION)
    paragraphs = [[story.happened], cost, [] if month_over else advice]
    return headline, [" ".join(map(say, paragraph)) for paragraph in paragraphs if paragraph]


def _chart(alerts: Sequence[Alert], language: Language, standing: Standing | None) -> DayChart | None:
    """The day of the gravest alert about power, with each limit on that flow."""
    powers = [each for each in alerts if each.unit == "kW" and each.state != "cleared"]
    if not powers or not standing:
        return None
    lead, marked = powers[0], quarter_of(powers[0].at)
    if (day := standing.days.get(start_of(marked).date().isoformat())) is None:
        return None
    export = lead.kind == "export_overrun"
    limits = {
        each.limit: Speaker(each, language)(
            phrases.PEAK if each.limit_is_peak else _LIMIT_NAMES.get(each.kind, phrases.AGREED)
        )
        for each in powers
        if (each.kind == "export_overrun") == export
    }
    title = Speaker(lead, language)(phrases.EXPORT_ON if export else phrases.LOAD_ON)
    loads_kw = day.export_kw if export else day.import_kw
    return DayChart(title, day.first_quarter, loads_kw, marked, tuple((name, kw) for kw, name in limits.items()))


def _capital(text: str) -> str:
    return text[:1].upper() + text[1:]
