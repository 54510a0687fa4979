"""A month's status for the terminal: each group of points with the command that moves it on."""

from collections.abc import Iterator
from datetime import date

from gridbill.cli.month_end.status_mail import mail_facts, mail_summary
from gridbill.documents.details import buyer_problems
from gridbill.invoicing.concerns import CONCERNS
from gridbill.messages.status import Action, DocumentBrief, MonthStatus, PointStatus, Stage
from gridbill.wording.english import counted

_GROUPS: dict[Stage, tuple[str, str]] = {
    "held": ("Held", "mend the cause, then `gridbill close {month}`"),
    "waiting": ("Waiting for a contract", "`gridbill send --contracts FILE`, or `gridbill discard {month} --point P`"),
    "missing": ("Missing readings", "`gridbill send FILE`; `gridbill close {month}` estimates small gaps"),
    "draft": ("Drafted", "`gridbill drafts {month}`, then `gridbill approve {month}`"),
    "open": ("Not closed", "`gridbill close {month}`"),
    "issued": ("Issued", ""),
    "nothing_due": ("Nothing due", ""),
    "history": ("History, before first_month", ""),
}
_UNFINISHED: tuple[Stage, ...] = ("held", "missing", "draft", "open")


def status_lines(status: MonthStatus, today: date, *, mails: bool = False) -> Iterator[str]:
    """An operator with no mail server and no address hands its documents over otherwise, and is not told of mail."""
    mails = bool(status.mail_counts) and (mails or set(status.mail_counts) != {"no_address"})
    yield f"{status.month}: {counted(len(status.points), 'point')}{'' if status.ended else '; it has not ended'}."
    if status.unconfirmed:
        yield "Restored from a backup: everything waits for approval until `gridbill current`."
    if status.ended and any(each.stage in _UNFINISHED and not each.documents for each in status.points):
        yield f"Its invoices {'must be' if today <= status.issue_by else 'were to be'} issued by {status.issue_by}."
    yield from (f"Warning: {warning}" for warning in status.warnings)
    if mails:
        yield mail_summary(status)
    for stage, (title, remedy) in _GROUPS.items():
        if points := [each for each in status.points if each.stage == stage]:
            shown = remedy if status.ended or stage != "open" else ""
            yield f"\n{title} ({len(points)}){f': {shown.format(month=status.month)}' if shown else ''}"
            for point in points:
                first, *rest = list(_facts(point, mails=mails)) or [""]
                yield f"  {point.point}  {first}".rstrip()
                yield from (f"  {'':{len(point.point)}}  {fact}" for fact in rest)
    if status.other_months:
        yield f"\nThese months need something too: {', '.join(status.other_months)}."


def action_text(action: Action) -> str:
    detail = f": {action.detail}" if action.detail else ""
    return f"{action.at:%Y-%m-%d %H:%M} {action.by or 'a program'} {action.kind}{detail}"


def _facts(point: PointStatus, *, mails: bool) -> Iterator[str]:
    if point.held_message:
        yield f"{point.held_reason}: {point.held_message}"
    elif point.stage == "missing":
        yield f"{counted(point.missing_quarter_hours, 'quarter-hour')} missing"
    if point.waiting_readings:
        yield f"{counted(point.waiting_readings, 'reading')} waiting on days with no contract"
    if point.changed:
        yield f"has changed since: `gridbill close {point.month}` takes that up"
    for brief in (*point.drafts, *point.documents):
        yield _document(brief)
        if not brief.number:
            yield from (f"  no PDF: {each.text('en')}" for each in buyer_problems(brief.buyer, brief.customer))
        yield from (f"  {fact}" for fact in mail_facts(brief) if mails)
    yield from map(action_text, point.actions)


def _document(brief: DocumentBrief) -> str:
    look = f"; look: {', '.join(CONCERNS[each].en for each in brief.concerns)}" if brief.concerns else ""
    kind = "cancellation" if brief.cancels else brief.kind
    return f"{brief.number or 'draft'} {kind}, {brief.customer_name or brief.customer}, {brief.total:,.2f} €{look}"
