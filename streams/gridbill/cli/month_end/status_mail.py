"""The mailing of a month's documents, for the terminal."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from gridbill.messages.status import DocumentBrief, Mailing, MailState, MonthStatus
from gridbill.notify.letters.letter import plain
from gridbill.notify.mailing.states import MAIL_STATES
from gridbill.wording.english import counted

_REMEDIES: dict[MailState, str] = {
    "failed": "mend the cause, then `gridbill deliver {month}`",
    "retrying": "the notifier keeps trying",
    "sending": "is a worker running, with notify.smtp_host set? It will send them",
    "unsure": "`gridbill deliver {month} --unsure` mails them",
    "dismissed": "`gridbill deliver {month} --again NUMBER` mails one",
    "no_address": "add invoice_emails to the contract, or `gridbill export` them",
}
_REMEDIES_ON_BOOKS: dict[MailState, str] = dict.fromkeys(
    ("retrying", "sending"), "a running worker keeps trying; without one, run `gridbill deliver {month}` again"
)


@dataclass
class _Row:
    """One mail; or a customer's documents that are in none."""

    mail: Mailing | None
    documents: list[DocumentBrief] = field(default_factory=list)


def mail_summary(status: MonthStatus) -> str:
    counts = status.mail_counts
    summary = f"Mail: {', '.join(f'{counts[s]:,} {name.en}' for s, name in MAIL_STATES.items() if s in counts)}."
    if counts.keys() & {"unsent", "failed"}:
        summary += f" `gridbill deliver {status.month}` sends them."
        summary += " A delivery after the backup is not known here." if status.unconfirmed else ""
    return summary


def mail_facts(brief: DocumentBrief) -> Iterator[str]:
    for state, mail in _mails_of(brief):
        if mail is None:
            yield f"mail: {MAIL_STATES[state].en}"
        else:
            remark = f": {_remark(mail)}" if _remark(mail) else ""
            yield plain(f"mail to {mail.to}: {MAIL_STATES[state].en}, {mail.at:%Y-%m-%d %H:%M}{remark}")


def delivery_lines(before: MonthStatus, after: MonthStatus, *, on_books: bool) -> Iterator[str]:
    """What this run sent, and all that is still not sent."""
    if not (documents := _documents(after)):
        yield f"{after.month}: no document has been issued, so there is nothing to send."
    groups = _groups(
        documents, {mail.id for each in _documents(before) for mail in each.mailings if mail.state == "sent"}
    )
    if documents:
        mails = groups.get("sent", [])
        sent_now = {each.id for row in mails for each in row.documents}
        earlier = sum(each.mail == "sent" and each.id not in sent_now for each in documents)
        sent = f"{counted(len(sent_now), 'document')} sent in {counted(len(mails), 'mail')}"
        yield f"{after.month}: {sent}{f', {earlier:,} sent before' if earlier else ''}."
    if drafts := sum(len(point.drafts) for point in after.points):
        yield f"Not sent until `gridbill approve {after.month}`: {counted(drafts, 'draft')}."
    remedies = _REMEDIES | (_REMEDIES_ON_BOOKS if on_books else {})
    for state in sorted(groups, key=lambda each: (each != "sent", list(MAIL_STATES).index(each))):
        remedy = f": {remedies[state].format(month=after.month)}" if state in remedies else ""
        yield f"\n{MAIL_STATES[state].en.capitalize()} ({len(groups[state])}){remedy}"
        yield from _group_lines(groups[state])


def _documents(status: MonthStatus) -> list[DocumentBrief]:
    return [each for point in status.points for each in point.documents]


def _mails_of(brief: DocumentBrief) -> Iterator[tuple[MailState, Mailing | None]]:
    if brief.mail and all(each.state != brief.mail for each in brief.mailings):
        yield brief.mail, None
    yield from ((each.state, each) for each in brief.mailings)


def _groups(documents: list[DocumentBrief], known_ids: set[str]) -> dict[MailState, list[_Row]]:
    rows: dict[MailState, dict[str, _Row]] = {}
    for brief in documents:
        for state, mail in _mails_of(brief):
            if not mail or mail.id not in known_ids:
                name = mail.id if mail else brief.customer
                rows.setdefault(state, {}).setdefault(name, _Row(mail)).documents.append(brief)
    return {state: list(each.values()) for state, each in rows.items()}


def _group_lines(rows: list[_Row]) -> Iterator[str]:
    """A cause that all share is given once."""
    remarks = [_remark(row.mail) if row.mail else "" for row in rows]
    if shared := remarks[0] if len(rows) > 1 and len(set(remarks)) == 1 else "":
        yield f"  All of them: {plain(shared)}"
    for row, remark in zip(rows, remarks, strict=True):
        first, address = row.documents[0], f" <{row.mail.to}>" if row.mail else ""
        numbers = ", ".join(each.number for each in row.documents)
        yield "  " + plain(f"{first.customer_name or first.customer}{address}: {numbers}")
        if remark and not shared:
            yield f"    {plain(remark)}"


def _remark(mail: Mailing) -> str:
    return mail.error or (f"left out: {mail.note}" if mail.note else "")
