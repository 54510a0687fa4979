"""Whom a mail server's refusal is about: the recipient, this mail, or us.

The reply's code does not tell. Postfix refuses a sender or relaying only at RCPT, and Microsoft 365 reports the
sender's own full mailbox or spent quota after the content, all with 5xx. So the status code and the words are read too.
"""

import re
from typing import Literal

from gridbill.notify.channels.channel import Fault, Refused, TooLarge, Undelivered

Stage = Literal["connection", "login", "sender", "recipient", "content"]

_STATUS = re.compile(r"\b[45]\.([0-9]{1,3}\.[0-9]{1,3})\b(?!\.[0-9])")
# The server is closing, has too many connections, or wants TLS or a login.
_OUR_REPLIES = (421, 432, 454, 530, 534, 535, 538)
# RFC 3463: a bad mailbox, domain or syntax, moved, no mail server; a disabled or full mailbox.
_RECIPIENT_STATUSES = ("1.1", "1.2", "1.3", "1.6", "1.10", "2.1", "2.2")
# RFC 3463: the sender's address or domain; the system is full or closed. Then Gmail's daily limit, and Microsoft's
# daily limit, missing login, missing right to send as that address, refused relaying, and blocked tenant, IP or domain.
_OUR_STATUSES = ("1.7", "1.8", "3.1", "3.2", "4.5", "1.90", "7.57", "7.60", "7.64", "7.705", "7.708", "7.750")
_OUR_MAILBOX = re.compile(r"storedrv\.(submission|clientsubmit)|sender", re.I)
_OUR_WORDS = re.compile(
    r"relay|rcpthosts|sender|send ?as\b|from address|client host|helo command|authenticat|not verified|"
    r"(sending|submission|hourly|daily|message) (rate|limit|quota)|rate.?limit|too many (messages|e?-?mails)|"
    r"your .{0,20}quota|storedrv\.(submission|clientsubmit)",
    re.I,
)
_FULL_MAILBOX = re.compile(r"mailbox|over.?quota|recipient|\buser\b", re.I)
_TOO_LARGE = re.compile(r"size|too (large|big|much)", re.I)


def refusal(stage: Stage, code: int, words: str) -> Undelivered:
    if stage == "login":
        return Fault(f"SMTP {code}: the login was refused: {words}", "login")
    cause, status = f"SMTP {code}: {words}", found[1] if (found := _STATUS.search(words)) else ""
    if stage == "connection":
        return Fault(cause, "connection")
    # An address may hold any word.
    words = re.sub(r"\S+@\S+", "", words)
    if code >= 500 and (status in ("3.4", "2.3") or (code == 552 and _TOO_LARGE.search(words))):
        return TooLarge(cause)
    if stage == "sender" or code in _OUR_REPLIES or _is_about_us(stage, status, words):
        return Fault(cause, "sending")
    # RFC 5321, 4.5.3.1.10: at RCPT, 552 is to be taken for 452.
    return Refused(cause, final=code >= 500 and (stage, code) != ("recipient", 552))


def _is_about_us(stage: Stage, status: str, words: str) -> bool:
    if status in _RECIPIENT_STATUSES:
        return bool(_OUR_MAILBOX.search(words))
    if status in _OUR_STATUSES or _OUR_WORDS.search(words):
        return True
    if "quota" in words.lower():
        return not _FULL_MAILBOX.search(words)
    # Before it has seen the mail, a policy that does not name the recipient can only be about us.
    return stage == "recipient" and status.startswith("7.") and not re.search("recipient|gr[ae]y", words, re.I)
