"""Replies in the manner of Postfix, Exim, Gmail, Microsoft 365 and Amazon SES. Model-labelled."""

import pytest

from gridbill.notify.channels.channel import Fault, TooLarge
from gridbill.notify.channels.refusals import refusal

OURS = [
    ("sender", "553 5.7.1 Not owned by user"),
    ("recipient", "554 5.7.1 <a@x.example>: Relay access denied"),
    ("recipient", "550 relay not permitted"),
    ("recipient", "553 5.7.1 <us@park.example>: Sender address rejected: not logged in"),
    ("recipient", "554 5.7.1 <unknown[10.1.1.1]>: Client host rejected: Access denied"),
    ("recipient", "550 5.7.1 Not authorised"),
    ("recipient", "554 5.7.1 <a@x.example>: Recipient address rejected: You have exceeded your account's quota"),
    ("recipient", "550 Quota exceeded"),
    ("recipient", "530 Log in first"),
    ("content", "550 5.4.5 Daily user limit exceeded"),
    ("content", "554 5.2.2 mailbox full; STOREDRV.Submission.Exception:QuotaExceededException"),
    ("content", "554 5.2.0 STOREDRV.Submission.Exception:SubmissionQuotaExceededException"),
    ("content", "550 5.7.60 SMTP; Client does not have permissions"),
    ("content", "550 5.2.252 Sender throttled due to continuous send as denied errors."),
    ("content", "550 5.7.705 Service unavailable. Access denied, tenant has exceeded threshold"),
    ("content", "550 5.7.708 Service unavailable. Access denied, traffic not accepted from this IP"),
    ("content", "550 5.7.750 Service unavailable. Client blocked from sending from unregistered domains"),
    ("content", "432 4.3.2 Concurrent connections limit exceeded."),
    ("content", "554 Message rejected: Email address is not verified."),
]
THEIRS = [
    ("recipient", "550 5.1.1 <a@x.example>: Recipient address rejected: User unknown in relay recipient table", True),
    ("recipient", "550 <relay.sender@x.example> is unknown", True),
    ("recipient", "554 5.7.1 <a@x.example>: Recipient address rejected: Access denied", True),
    ("recipient", "550 5.2.2 Over quota", True),
    ("recipient", "550 Mailbox quota exceeded", True),
    ("recipient", "452 4.2.2 The account is over quota", False),
    ("recipient", "451 4.7.1 Greylisted, try again later", False),
    ("recipient", "552 Too many recipients", False),
    ("content", "554 5.7.1 This looks like spam", True),
    ("content", "550 5.7.703 Messages to a@x.example are blocked by your organization", True),
    ("content", "451 4.3.0 Temporary problem", False),
]


def judged(stage, reply):
    return refusal(stage, int(reply[:3]), reply[4:])


@pytest.mark.parametrize(("stage", "reply"), OURS)
def test_what_is_about_us_is_a_fault(stage, reply):
    assert (type(found := judged(stage, reply)), found.final) == (Fault, False)


@pytest.mark.parametrize(("stage", "reply", "final"), THEIRS)
def test_what_is_about_one_recipient_or_mail_holds_up_no_other(stage, reply, final):
    assert (isinstance(found := judged(stage, reply), Fault), found.final) == (False, final)


@pytest.mark.parametrize(("stage", "reply"), [("sender", "552 5.3.4 No"), ("content", "552 Error: Too much mail data")])
def test_a_mail_that_is_too_large(stage, reply):
    assert isinstance(judged(stage, reply), TooLarge)
