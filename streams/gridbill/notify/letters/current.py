"""Of the messages that wait for one person, those that still hold, with their figures as they stand now."""

from collections.abc import Sequence

from gridbill.billing.state.replies import Standing
from gridbill.messages.alert import Alert
from gridbill.metering.calendar import start_of
from gridbill.notify.delivery import News
from gridbill.rating.findings import Finding

_IMPORT_OVERRUNS = ("rk_overrun", "mrk_overrun")


def still_current(waiting: Sequence[News], standing: Standing | None) -> list[News]:
    """`waiting` is in order of issue."""
    series: dict[object, list[News]] = {}
    for news in waiting:
        about = (news.point, news.customer, news.month, news.kind) if isinstance(news, Alert) else news.id
        series.setdefault(about, []).append(news)
    findings = {finding.kind: finding for finding in standing.findings} if standing else {}
    current: list[News] = []
    for first, last in ((each[0], each[-1]) for each in series.values()):
        if not (isinstance(first, Alert) and isinstance(last, Alert)):
            current.append(last)
        elif last.state == "cleared":
            current += [] if first.state == "raised" else [last]  # Nobody has heard of what it would withdraw.
        else:
            unheard = last.model_copy(update={"state": "raised"}) if first.state == "raised" else last
            current.append(_refreshed(unheard, findings.get(last.kind)))
    overrun_told = any(
        isinstance(each, Alert) and each.kind in _IMPORT_OVERRUNS and each.state != "cleared" for each in current
    )
    peak = findings.get("rk_overrun")
    return [each for each in current if each.kind != "rk_warning" or not (overrun_told or _outgrown(each, peak))]


def _refreshed(alert: Alert, finding: Finding | None) -> Alert:
    if finding is None:
        return alert
    figures = ("value", "limit", "cost_eur", "priced", "projected_eur", "compensation_kvar")
    at = start_of(finding.quarter) if finding.quarter else alert.at
    return alert.model_copy(update={name: getattr(finding, name) for name in figures} | {"at": at})


def _outgrown(warning: News, overrun: Finding | None) -> bool:
    """The level that it warns of has been passed since."""
    return isinstance(warning, Alert) and overrun is not None and overrun.value > warning.limit
