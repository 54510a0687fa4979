"""The mailing of a month's documents, for the terminal."""

from collections.abc import Iterator

from gridbill.messages.status import DocumentBrief, Mailing, MailState, MonthStatus
from gridbill.notify.letters.letter import plain
from gridbill.notify.mailing.states import MAIL_STATES
from gridbill.wording.english import counted

_REMEDIES: dict[MailState, str] = {
    "failed": "mend the cause, then `gridbill deliver {month}`",
    "retrying": "{retries}",
    "sending": "is a worker running, with notify.smtp_host set? It will send them",
    "unsure": "`gridbill deliver {month} --unsure` mails them",
    "dismissed": "`gridbill deliver {month} --again NUMBER` mails one",
    "no_address": "add invoice_emails to the contract, or `gridbill export` them",
}
_RETRIES_ON_BOOKS = "a running worker keeps trying; without one, run `gridbill deliver {month}` again"


def mail_summary(status: MonthStatus) -> str:
    counts = [
        f"{status.mail_counts[state]:,} {name.en}" for state, name in MAIL_STATES.items() if state in status.mail_counts
    ]
    to_do = status.mail_counts.keys() & {"unsent", "failed"}
    return f"Mail: {', '.join(counts)}{f'. `gridbill deliver {status.month}` sends them' if to_do else ''}."


def mail_facts(brief: DocumentBrief) -> Iterator[str]:
    if brief.mail and (not brief.mailings or brief.mail not in [each.state for each in brief.mailings]):
        yield f"mail: {MAIL_STATES[brief.mail].en}"
    for each in brief.mailings:
        said = each.error or (each.note and f"without {each.note}")
        yield plain(
            f"mail to {each.to}: {MAIL_STATES[each.state].en}, {each.at:%Y-%m-%d %H:%M}{f': {said}' if said else ''}"
        )


def delivery_lines(before: MonthStatus, after: MonthStatus, *, on_books: bool) -> Iterator[str]:
    """What this run sent, and all that is still not sent."""
    old = {
        mail.id for point in before.points for each in point.documents for mail in each.mailings if mail.state == "sent"
    }
    documents = [each for point in after.points for each in point.documents]
    rows: dict[MailState, dict[tuple[str, str], tuple[Mailing | None, list[DocumentBrief]]]] = {}
    for brief in documents:
        for mail in (each for each in brief.mailings if each.id not in old):
            rows.setdefault(mail.state, {}).setdefault((brief.customer, mail.id), (mail, []))[1].append(brief)
        if brief.mail and brief.mail not in [each.state for each in brief.mailings]:
            rows.setdefault(brief.mail, {}).setdefault((brief.customer, ""), (None, []))[1].append(brief)
    sent = rows.get("sent", {})
    sent_now = {brief.id for _, briefs in sent.values() for brief in briefs}
    earlier = sum(each.mail == "sent" and each.id not in sent_now for each in documents)
    yield (
        f"{after.month}: {counted(len(sent_now), 'document')} sent in {counted(len(sent), 'mail')}"
        f"{f', {earlier:,} sent before' if earlier else ''}."
        if documents
        else f"{after.month}: no document has been issued, so there is nothing to send."
    )
    if drafts := sum(len(point.drafts) for point in after.points):
        yield f"Not sent until `gridbill approve {after.month}`: {counted(drafts, 'draft')}."
    retries = _RETRIES_ON_BOOKS if on_books else "the notifier keeps trying"
    for state in sorted(rows, key=lambda each: (each != "sent", list(MAIL_STATES).index(each))):
        remedy = _REMEDIES.get(state, "").replace("{retries}", retries).format(month=after.month)
        yield f"\n{MAIL_STATES[state].en.capitalize()} ({len(rows[state])}){f': {remedy}' if remedy else ''}"
        yield from _group(list(rows[state].values()))


def _group(rows: list[tuple[Mailing | None, list[DocumentBrief]]]) -> Iterator[str]:
    """A cause that all share is given once."""
    causes = {mail.error if mail else None for mail, _ in rows}
    shared = causes.pop() if len(causes) == 1 and len(rows) > 1 else None
    if shared:
        yield f"  All of them: {plain(shared)}"
    for mail, briefs in rows:
        name, numbers = briefs[0].customer_name or briefs[0].customer, ", ".join(each.number for each in briefs)
        yield "  " + plain(f"{name}{f' <{mail.to}>' if mail else ''}: {numbers}")
        if mail and (mail.note or (mail.error and not shared)):
            yield "    " + plain(mail.error or f"left out: {mail.note}")
