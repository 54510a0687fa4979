import asyncio

import aiosmtplib
import pytest

from gridbill.notify.channels.channel import Fault, Undelivered
from gridbill.notify.channels.mail import Mailer
from gridbill.notify.channels.mail_check import check_mail
from gridbill.notify.letters.news import letter_for
from gridbill.settings.model import Settings
from tests.notify.made import alert, send, settings_with, text_of

TO = "manager@sawmill.example"


async def mail(smtp, news=None, **notify):
    settings = settings_with(smtp, **notify)
    await send(Mailer(settings), news or alert(emails=[TO]), settings)


async def failure(smtp, news=None, **notify):
    with pytest.raises(Undelivered) as caught:
        await mail(smtp, news, **notify)
    assert not smtp.mails
    return caught.value


@pytest.mark.parametrize("smtp", ["starttls", "tls", "none"], indirect=True)
async def test_a_mail_arrives(smtp):
    await mail(smtp)
    (arrived,) = smtp.mails
    assert (arrived.envelope_to, arrived["To"], arrived["From"]) == ([TO], TO, "alerts@park.example")
    assert arrived["Subject"] == "SAWMILL-1: 11 kW nad rezervovanou kapacitou, zatiaľ 1\u00a0234,50\u00a0€"
    assert "neprekročíte 561 kW" in text_of(arrived)


@pytest.mark.parametrize("smtp", ["starttls", "tls"], indirect=True)
async def test_an_untrusted_server_gets_nothing(smtp):
    assert "CERTIFICATE_VERIFY_FAILED" in str(await failure(smtp, ca_file=None))


@pytest.mark.parametrize("smtp", ["none"], indirect=True)
async def test_no_fall_back_on_plain_text(smtp):
    assert "STARTTLS" in str(await failure(smtp, smtp_security="starttls"))


async def test_mail_waits_for_a_login_to_be_mended(smtp):
    refused = await failure(smtp, smtp_password="wrong")
    assert str(refused) == "SMTP 535: the login was refused: 5.7.8 Authentication credentials invalid"
    assert (refused.final, smtp.logins) == (False, 1)
    assert not (await failure(smtp, smtp_username=None, smtp_password=None)).final


@pytest.mark.parametrize(("answer", "final"), [("550 No such user", True), ("451 Greylisted", False)])
async def test_a_refused_recipient(smtp, answer, final):
    smtp.refusals[TO] = answer
    refused = await failure(smtp)
    assert (refused.final, answer[4:] in str(refused)) == (final, True)


async def test_a_quoted_link_is_cut_from_the_error(smtp):
    smtp.data_answer = "554 Spam: https://park.example/c/credential"
    assert str(await failure(smtp)) == "SMTP 554: Spam: https://park.example"


@pytest.mark.parametrize("address", ["a(b)@x.example", "a:b@x.example", "a@x..example", "a\0@x.example", "ľ@x.example"])
async def test_an_odd_address_fails_for_good(smtp, address):
    assert (await failure(smtp, alert(emails=[address]))).final


async def test_names_stay_text(smtp):
    point = "P{cost}\r\nBcc: a@x.example =?utf-8?q?=0AX:_y?="
    await mail(smtp, alert(emails=[TO], point=point, customer_name="<b>A</b>\n.\nQUIT"))
    (arrived,) = smtp.mails
    assert (arrived.envelope_to, arrived["Bcc"], arrived["X"]) == ([TO], None, None)
    assert arrived["Subject"].startswith("P{cost} Bcc: a@x.example = ?utf-8")
    assert "<b>A</b> . QUIT" in text_of(arrived)
    assert "&lt;b&gt;A&lt;/b&gt; . QUIT" in arrived.get_body(("html",)).get_content()


@pytest.mark.parametrize("language", ["sk", "en"])
async def test_a_folded_header_keeps_every_space(smtp, language):
    """Each length of name moves the folds to other places."""
    settings, sender = settings_with(smtp), "Priemyselný park Žiar, s. r. o."
    mailer = Mailer(Settings(notify=smtp.settings, issuer={"name": sender}))
    alerts = [alert(emails=[TO], point="Píla " + "x" * count, language=language) for count in range(1, 40, 2)]
    for news in alerts:
        await send(mailer, news, settings)
    subjects = [letter_for([news], language, news.issued_at).subject for news in alerts]
    assert [mail["Subject"] for mail in smtp.mails] == subjects
    assert {mail["From"].addresses[0].display_name for mail in smtp.mails} == {sender}
    assert max(len(line) for mail in smtp.mails for line in mail.raw.splitlines()) <= 78


async def test_a_server_that_is_slow_to_accept_is_waited_for(smtp, monkeypatch):
    waits_s, data = [], aiosmtplib.SMTP.data
    monkeypatch.setattr(aiosmtplib.SMTP, "data", lambda *given, timeout: waits_s.append(timeout) or data(*given))
    await mail(smtp)
    assert waits_s == [600]


async def test_but_not_for_ever(smtp):
    smtp.answering.clear()
    with pytest.raises(Undelivered, match="Timed out") as caught:
        await mail(smtp, smtp_data_timeout_s=0.05)
    assert (caught.value.final, isinstance(caught.value, Fault)) == (False, False)


async def test_the_size_that_the_server_announces_is_kept_to(smtp):
    smtp.go_down()
    smtp.options["data_size_limit"] = 500
    await asyncio.to_thread(smtp.start)
    assert "the server takes 500" in str(await failure(smtp))


async def test_the_check_sends_nothing_and_says_what_to_mend(smtp):
    assert await check_mail(settings_with(smtp)) is None
    wrong = [
        {"smtp_password": "wrong"},
        {"ca_file": None},
        {"smtp_username": None, "smtp_password": None},
        {"sender": None},
    ]
    login, certificate, no_login, no_sender = [await check_mail(settings_with(smtp, **each)) for each in wrong]
    assert ("535" in login.cause, "smtp_username" in login.remedy) == (True, True)
    assert ("CERTIFICATE_VERIFY_FAILED" in certificate.cause, "ca_file" in certificate.remedy) == (True, True)
    assert ("530" in no_login.cause, "notify.sender" in no_sender.cause, smtp.mails) == (True, True, [])
