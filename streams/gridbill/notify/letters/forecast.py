"""A forecast in words. It is read on a phone with minutes to spare, so the headline says what to do."""

from gridbill.messages.alert import Alert
from gridbill.metering.calendar import ZONE
from gridbill.notify.letters.speaker import Speaker
from gridbill.wording.phrases import Wording

_LOAD, _EXPORT = Wording("the load", "odber"), Wording("export", "dodávku")
_CUT = Wording("cut {flow} by {cut} kW until {end}", "znížte {flow} o {cut} kW do {end}")
_CUT_MORE = Wording("now cut {flow} by {cut} kW until {end}", "teraz znížte {flow} o {cut} kW do {end}")
_TO_SAVE = Wording("{headline} to save {projected}", "{headline}, ušetríte {projected}")
_HEADING = Wording(
    "The quarter-hour from {start} to {end} is heading for {value} kW on average, over the limit of {limit} kW.",
    "Štvrťhodina od {start} do {end} smeruje k priemeru {value} kW, teda nad hranicu {limit} kW.",
)
_ADVICE = Wording(
    "Lower {flow} by {cut} kW for the {minutes} min from {sampled} to {end}. A later cut must be deeper.",
    "Znížte {flow} o {cut} kW na {minutes} min, od {sampled} do {end}. Čím neskôr, tým viac bude treba ubrať.",
)
_SAVES = Wording(
    "That saves {projected} on the bill for {month}, before VAT.", "Za {month} tým ušetríte {projected} bez DPH."
)
_CUT_NOW = Wording("over {limit} kW: cut {flow} until {end}", "nad {limit} kW: znížte {flow} do {end}")
_TOO_LATE = Wording(
    "It can no longer stay under the limit, but every kW less until {end} lowers the cost.",
    "Pod hranicou sa už udržať nedá, no každý kW, o ktorý výkon do {end} znížite, zmenší poplatok.",
)
_ADDS = Wording("Unchanged, it adds {projected} before VAT.", "Bez zmeny pribudne {projected} bez DPH.")
_PASSED = Wording("the warning for {start} to {end} is over", "upozornenie na {start} až {end} sa skončilo")
_NO_CUT = Wording(
    "The quarter-hour from {start} to {end} needs no further cut.",
    "Pre štvrťhodinu od {start} do {end} už netreba výkon obmedzovať.",
)


def forecast_words(alert: Alert, say: Speaker) -> tuple[str, list[str]]:
    """The headline, and the paragraphs."""
    if alert.state == "cleared":
        return say(_PASSED), [say(_NO_CUT)]
    facts = {
        "flow": say(_EXPORT if alert.direction == "export" else _LOAD),
        "cut": say.locale.number(alert.cut_kw or 0, most_places=1),
        "minutes": say.locale.number(alert.cut_minutes or 0, most_places=1),
        "sampled": f"{(alert.sampled_at or alert.at).astimezone(ZONE):%H:%M}",
    }
    heading = say(_HEADING, value=say.locale.number(alert.value, most_places=1))
    if alert.past_limit:
        return say(_CUT_NOW, **facts), [heading, f"{say(_TOO_LATE)} {say(_ADDS)}"]
    headline = say(_CUT_MORE if alert.state == "worsened" else _CUT, **facts)
    paragraphs = [heading, say(_ADVICE, **facts)]
    if not (alert.priced and alert.projected_eur):
        return headline, paragraphs
    return say(_TO_SAVE, headline=headline), [*paragraphs, say(_SAVES)]
