"""`gridbill deliver` on the books, with no worker, against a real mail server."""

from contextlib import closing

import pytest

from tests.notify.made import text_of
from tests.notify.mailing.office import carried, issue, office, row, states

A, B = "a@mill.example", "b@shop.example"


@pytest.fixture
def gridbill(tmp_path, smtp):
    with closing(office(tmp_path, smtp)) as installation:
        yield installation


def test_each_customer_gets_one_mail_once(gridbill, smtp):
    mill = [row("MILL1", "M", A, B, language="en"), row("MILL2", "M", A, language="en")]
    issue(gridbill, *mill, row("FLAT", "F", A, private=True), row("PAPER", "P", name="Papier, s. r. o."))
    assert "Mail: 3 not sent yet, 1 no address. `gridbill deliver 2026-06`" in gridbill("status", "2026-06").stdout
    said = gridbill("deliver", "2026-06", "--by", "clerk").stdout
    assert said.startswith("2026-06: 3 documents sent in 3 mails.")
    assert "Papier, s. r. o.: " in said.partition("No address (1)")[2]

    (flat, both), (one,) = sorted(smtp.to(A), key=carried), smtp.to(B)
    assert (carried(flat), carried(one)) == (["FLAT.pdf"], ["MILL1.pdf", "MILL1.xml"])
    assert carried(both) == ["MILL1.pdf", "MILL1.xml", "MILL2.pdf", "MILL2.xml"]
    (invoice,) = gridbill.documents("MILL1")
    assert one["Subject"] == f"Invoice {invoice['number']}: electricity distribution, June 2026"
    assert (f"To pay: {invoice['total']} €" in text_of(one), invoice["variable_symbol"] in text_of(one)) == (True, True)
    assert (flat["Subject"][:8], "Na úhradu" in text_of(flat), "XML" in text_of(flat)) == ("Faktúra ", True, False)
    gridbill("export", "--stored", "--format", "pdf", "--format", "ubl", "--out", gridbill.folder / "out")
    for part in both.iter_attachments():
        assert part.get_content() == (gridbill.folder / "out" / part.get_filename()).read_bytes()

    gridbill.send([row("MILL2", "M", A, "new@mill.example", language="en")])
    assert "0 documents sent in 0 mails, 3 sent before." in gridbill("deliver", "2026-06").stdout
    assert states(gridbill) == {"MILL1": ["sent"], "MILL2": ["sent"], "FLAT": ["sent"], "PAPER": ["no_address"]}
    assert (f"mail to {B}: sent" in gridbill("status", "2026-06").stdout, len(smtp.mails)) == (True, 3)


def test_later_documents_go_in_the_next_delivery_and_drafts_in_none(gridbill, smtp):
    issue(gridbill, row("MILL", "M", A, language="en"))
    gridbill("deliver", "2026-06")
    gridbill("adjust", "MILL", "2026-06", "--amount", "-1", "--reason", "Outage")
    assert "Not sent until `gridbill approve 2026-06`: 1 draft." in gridbill("deliver", "2026-06").stdout
    gridbill("approve", "2026-06")
    gridbill("deliver", "2026-06")
    first = gridbill.documents()[0]["number"]
    gridbill("cancel", first, "--reason", "Wrong name")
    gridbill("approve", "2026-06")
    gridbill("deliver", "2026-06")
    gridbill("deliver", "2026-06", "--again", first)
    assert "GB9-9: not among the documents" in gridbill("deliver", "2026-06", "--again", "GB9-9", status=1).stderr

    invoice, correction, both, again = smtp.mails
    assert ("Correction" in correction["Subject"], "In your favour: 1.23 €" in text_of(correction)) == (True, True)
    assert (len(carried(both)), f"of invoice {first}" in text_of(both), "Wrong name" in text_of(both)) == (
        4,
        True,
        True,
    )
    assert ("Amount cancelled: " in text_of(both), "favour" in text_of(both)) == (True, False)
    assert (again["Subject"], again["Message-ID"] == invoice["Message-ID"]) == (invoice["Subject"], False)


def test_an_invoice_that_goes_with_its_cancellation_asks_for_no_money(gridbill, smtp):
    issue(gridbill, row("MILL", "M", A, language="en"))
    gridbill("cancel", gridbill.documents()[0]["number"], "--reason", "Not ours")
    gridbill("deliver", "2026-06")
    (written,) = map(text_of, smtp.mails)
    assert ("cancelled by" in written, "To pay" in written, "favour" in written) == (True, False, False)


def test_a_mended_address_gets_what_failed_and_the_other_nothing_more(gridbill, smtp):
    smtp.refusals["typo@x.example"] = "550 5.1.1 No such user"
    issue(gridbill, row("MILL", "M", A, "typo@x.example"))
    assert "<typo@x.example>" in gridbill("deliver", "2026-06", status=3).stdout.partition("Failed (1)")[2]
    assert "SMTP 550: 5.1.1 No such user" in gridbill("status", "2026-06").stdout
    (failure,) = gridbill("notify", "failures", "--json").objects
    assert (failure["kind"], failure["documents"]) == ("documents", [gridbill.documents()[0]["number"]])
    gridbill.send([row("MILL", "M", A, B)])
    gridbill("deliver", "2026-06")
    assert ([mail.envelope_to for mail in smtp.mails], states(gridbill)) == ([[A], [B]], {"MILL": ["sent"]})
    assert gridbill("notify", "failures").stdout == ""


def test_resend_and_dismiss_need_no_worker(gridbill, smtp):
    smtp.refusals |= dict.fromkeys([A, B], "550 5.1.1 No such user")
    issue(gridbill, row("MILL", "M", A, private=True), row("SHOP", "S", B, private=True))
    gridbill("deliver", "2026-06", status=3)
    mill, shop = (each["id"] for each in gridbill("notify", "failures", "--json").objects)
    assert "No such user" in gridbill("notify", "resend", mill, status=1).stdout
    smtp.refusals.clear()
    assert gridbill("notify", "dismiss", shop).stdout == "Dismissed 1 message.\n"
    assert gridbill("notify", "resend", "--all").stdout == "Sent 1 message.\n"
    gridbill("deliver", "2026-06")
    assert (len(smtp.mails), states(gridbill)) == (1, {"MILL": ["sent"], "SHOP": ["dismissed"]})


def test_a_repeat_that_failed_is_tried_by_the_next_delivery_or_dismissed(gridbill, smtp):
    issue(gridbill, row("MILL", "M", A, private=True))
    gridbill("deliver", "2026-06")
    number = gridbill.documents()[0]["number"]
    for remedy in (("deliver", "2026-06"), ("notify", "dismiss", "--all")):
        smtp.refusals[A] = "550 5.2.1 Mailbox disabled"
        gridbill("deliver", "2026-06", "--again", number, status=3)
        smtp.refusals.clear()
        gridbill(*remedy)
        assert (len(smtp.mails), states(gridbill)) == (2, {"MILL": ["sent"]})


def test_a_passing_refusal_is_retried_before_the_command_returns(gridbill, smtp):
    class Greylist(dict):
        def __getitem__(self, address):
            return self.pop(address)

    smtp.refusals = Greylist({A: "451 4.2.0 Greylisted"})
    issue(gridbill, row("MILL", "M", A, private=True))
    gridbill("deliver", "2026-06")
    assert (len(smtp.mails), smtp.refusals) == (1, {})


def test_a_refused_login_is_tried_once_and_reported_once(gridbill, smtp):
    issue(gridbill, *(row(f"P{n}", f"C{n}", f"{n}@x.example", private=True) for n in range(4)))
    said = gridbill("deliver", "2026-06", status=3, notify__smtp_password="wrong", notify__first_retry_s=5).stdout
    assert (smtp.logins, said.count("the login was refused"), "Being retried (4)" in said) == (1, 1, True)
    assert gridbill("notify", "failures").stdout.count("the login was refused") == 1
    gridbill("deliver", "2026-06")
    assert len(smtp.mails) == 4


def test_one_document_that_cannot_be_written_holds_up_no_other(gridbill, smtp):
    issue(
        gridbill, row("GOOD", "M", A), row("HOMELESS", "M", A, street=None), row("NODIC", "M", A, dic=None, ic_dph=None)
    )
    said = gridbill("deliver", "2026-06", status=3).stdout
    assert ("PDF: customer M lacks street" in said, "UBL: customer M lacks dic" in said) == (True, True)
    assert [carried(mail) for mail in smtp.mails] == [["GOOD.pdf", "GOOD.xml", "NODIC.pdf"]]
    assert states(gridbill) == {"GOOD": ["sent"], "HOMELESS": ["failed"], "NODIC": ["sent"]}


@pytest.mark.parametrize("whose", ["the setting", "the server"])
def test_documents_that_exceed_a_size_limit_go_in_several_mails(gridbill, smtp, whose):
    issue(gridbill, row("ALONE", "S", B, private=True), *(row(f"P{n}", "M", A, private=True) for n in range(4)))
    gridbill("deliver", "2026-06", "--point", "ALONE")
    largest_bytes = int(2.6 * len(smtp.mails.pop().raw))
    if whose == "the server":
        smtp.largest_bytes = largest_bytes
    gridbill("deliver", "2026-06", notify__largest_mail_mb=10 if smtp.largest_bytes else largest_bytes / 10**6)
    assert [carried(mail) for mail in smtp.mails] == [["P0.pdf", "P1.pdf"], ["P2.pdf", "P3.pdf"]]


def test_a_restore_mails_nothing_again_unless_told_to(gridbill, smtp, tmp_path):
    smtp.refusals[B] = "452 4.2.2 Mailbox full"
    issue(gridbill, row("SENT", "M", A, private=True), row("WAITING", "S", B, private=True))
    gridbill("deliver", "2026-06", status=3, notify__first_retry_s=100)
    gridbill("backup", backup := tmp_path / "backup")
    issue(gridbill, later := row("LATER", "L", "l@x.example", private=True))
    (tmp_path / "later.jsonl").write_text(gridbill("tail", "invoices", "--to-end").stdout, encoding="utf-8")
    smtp.refusals.clear()

    restored = office(tmp_path / "restored", smtp)
    restored("restore", backup, "--invoices", tmp_path / "later.jsonl")
    restored.send([later])
    assert "--unsure` mails them" in restored("deliver", "2026-06").stdout
    assert (len(smtp.mails), states(restored)) == (1, {"SENT": ["sent"], "WAITING": ["unsure"], "LATER": ["unsure"]})
    for _ in range(2):
        restored("deliver", "2026-06", "--unsure")
    assert sorted(map(carried, smtp.mails)) == [["LATER.pdf"], ["SENT.pdf"], ["WAITING.pdf"]]


def test_a_lock_that_cannot_be_taken_stops_it_with_the_cause(gridbill, smtp):
    issue(gridbill, row("MILL", "M", A, private=True))
    (lock := gridbill.folder / "books.sqlite-notifier").mkdir()
    assert "books.sqlite-notifier: cannot be locked" in gridbill("deliver", "2026-06", status=1).stderr
    lock.rmdir()
    gridbill("deliver", "2026-06")
    assert len(smtp.mails) == 1


def test_with_no_mail_server_it_says_so(gridbill):
    assert "set notify.smtp_host" in gridbill("deliver", "2026-06", status=1, notify__smtp_host="").stderr
    assert "no document has been issued" in gridbill("deliver", "2026-06").stdout


def test_status_names_a_draft_that_could_not_be_mailed(gridbill):
    gridbill.send([row("MILL", "M", A, street=None)])
    gridbill("close", "2026-06")
    assert "no PDF: customer M lacks street" in gridbill("status", "2026-06").stdout
