"""OAuth 2 client credentials, with a token server and a mail server on loopback."""

import json
from urllib.parse import parse_qsl

import pytest

from gridbill.notify.channels.channel import Fault
from gridbill.notify.channels.mail import Mailer
from tests.notify.made import alert, send, settings_with
from tests.notify.servers import HttpServer

CLIENT_SECRET = "client&secret=4711"


class Provider:
    def __init__(self, smtp, authority):
        self.smtp, self.tokens = smtp, HttpServer(authority.server_context("127.0.0.1"))
        self.settings = settings_with(
            smtp,
            smtp_password=None,
            smtp_oauth_token_url=f"https://127.0.0.1:{self.tokens.port}/token",
            smtp_oauth_client_id="app",
            smtp_oauth_client_secret=CLIENT_SECRET,
        )
        self.mailer = Mailer(self.settings)

    def answer(self, status, **fields):
        self.tokens.answers["/token"] = (status, {}, json.dumps(fields).encode())

    def grant(self, token, expires_in=3599):
        self.smtp.token = token
        self.answer(200, token_type="Bearer", access_token=token, expires_in=expires_in)

    async def mail(self):
        await send(self.mailer, alert(emails=["a@x.example"]), self.settings)


@pytest.fixture
def provider(smtp, authority):
    provider = Provider(smtp, authority)
    yield provider
    provider.tokens.stop()


@pytest.mark.parametrize(("expires_in", "fetched"), [(3599, 1), ("3599", 1), (60, 2)])
async def test_a_token_is_used_until_shortly_before_it_expires(provider, smtp, expires_in, fetched):
    provider.grant("first", expires_in)
    await provider.mail()
    await provider.mail()
    assert (len(smtp.mails), len(provider.tokens.posts)) == (2, fetched)
    assert dict(parse_qsl(provider.tokens.posts[0].body.decode())) == {
        "grant_type": "client_credentials",
        "client_id": "app",
        "client_secret": CLIENT_SECRET,
        "scope": "https://outlook.office365.com/.default",
    }


async def test_a_revoked_token_is_replaced(provider, smtp):
    provider.grant("first")
    await provider.mail()
    provider.grant("second")
    with pytest.raises(Fault, match="535"):
        await provider.mail()
    await provider.mail()
    assert len(smtp.mails) == 2


async def test_a_refusal_gives_its_cause_but_not_the_secret(provider, smtp):
    provider.answer(401, error="invalid_client", error_description=f"Expired: {CLIENT_SECRET}\r\nTrace ID: 17")
    with pytest.raises(Fault) as caught:
        await provider.mail()
    assert str(caught.value) == "the token server gave no token: HTTP 401 invalid_client Expired: ..."
    assert (caught.value.kind, smtp.logins) == ("login", 0)


@pytest.mark.parametrize("body", [b"<html>", b"[]", b'{"access_token": "a\\r\\nQUIT"}', b"\xff"])
async def test_an_answer_that_is_no_token(provider, body):
    provider.tokens.answers["/token"] = (200, {}, body)
    with pytest.raises(Fault, match="gave no token"):
        await provider.mail()
