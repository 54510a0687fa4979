"""No connection here leaves loopback: names are resolved by a stand-in, and other addresses are only classified."""

import base64
import hmac
from datetime import UTC, datetime
from ipaddress import ip_address, ip_network

import pytest
from standardwebhooks import Webhook, WebhookVerificationError

from gridbill.notify.channels.channel import Undelivered
from gridbill.notify.channels.guard import is_allowed
from gridbill.notify.channels.signing import Signer
from gridbill.notify.channels.webhook import Webhooks, retry_after_s
from tests.notify.made import alert, send, settings_with
from tests.notify.servers import SECRET, HttpServer


async def post(http, url, resolve=None, **notify):
    settings, news = settings_with(http, **notify), alert(webhooks=[url])
    await send(Webhooks(settings, resolve) if resolve else Webhooks(settings), news, settings)
    return news


async def failure(*arguments, **notify):
    with pytest.raises(Undelivered) as caught:
        await post(*arguments, **notify)
    return caught.value


def answering(*answers):
    remaining = list(answers)

    async def resolve(host):
        return remaining.pop(0)

    return resolve


async def test_a_webhook_verifies(http):
    news = await post(http, f"{http.url}/in?token=hidden")
    ((path, headers, body),) = http.posts
    event = Webhook(SECRET).verify(body, headers)
    assert (path, headers["webhook-id"], event["data"]["id"]) == ("/in?token=hidden", news.id, news.id)
    assert (event["type"], event["data"]["cost_eur"]) == ("alert.rk_overrun", "1234.50")
    assert b"hidden" not in body
    signed = f"{news.id}.{headers['webhook-timestamp']}.".encode() + body
    expected = base64.b64encode(hmac.digest(base64.b64decode(SECRET[6:]), signed, "sha256")).decode()
    assert f"v1,{expected}" in headers["webhook-signature"].split()


async def test_a_urls_own_secret_verifies_only_its_own_messages(http):
    await post(http, f"{http.url}/a")
    ((_, headers, body),), signer = http.posts, Signer(settings_with(http).notify)
    assert Webhook(signer.secret_for(f"{http.url}/a")).verify(body, headers)
    with pytest.raises(WebhookVerificationError):
        Webhook(signer.secret_for(f"{http.url}/b")).verify(body, headers)


@pytest.mark.parametrize(("status", "final"), [(500, False), (429, False), (404, False), (400, True), (410, True)])
async def test_statuses(http, status, final):
    http.answers["/"] = (status, {"Retry-After": "120"})
    refused = await failure(http, http.url)
    assert (str(refused), refused.final, refused.retry_after_s) == (f"HTTP {status}", final, 120)


@pytest.mark.parametrize(
    ("header", "wait_s"),
    [("Mon, 04 May 2026 10:05:00 GMT", 300), ("Mon, 04 May 2026 09:00:00 GMT", 0), ("9" * 400, 86400), ("soon", 0)],
    ids=["date", "past", "huge", "words"],
)
def test_retry_after(header, wait_s):
    assert retry_after_s(header, datetime(2026, 5, 4, 10, tzinfo=UTC)) == wait_s


async def test_no_redirect_is_followed(http):
    http.answers["/a"] = (307, {"Location": f"{http.url}/b"})
    assert "redirects are not followed" in str(await failure(http, f"{http.url}/a"))
    assert [each.path for each in http.posts] == ["/a"]


async def test_a_silent_receiver_times_out(http):
    http.answers["/"] = "hang"
    assert str(await failure(http, http.url, timeout_s=0.2)) == "no answer in 0.2 s"


@pytest.mark.parametrize("host", ["127.0.0.1", "localhost", "2130706433", "0x7f.1", "[::ffff:127.0.0.1]"])
async def test_loopback_is_refused_however_it_is_spelt(http, host):
    refused = await failure(http, f"http://{host}:{http.port}/", webhook_allowed_networks=[])
    assert ("not a public address" in str(refused), refused.final, http.posts) == (True, True, [])


async def test_one_forbidden_answer_among_several_refuses_the_name(http):
    refused = await failure(http, f"http://hooks.invalid:{http.port}/", answering(["127.0.0.1", "127.0.0.2"]))
    assert (refused.final, http.posts) == (True, [])


async def test_the_connection_goes_to_the_address_that_was_checked(http):
    await post(http, f"http://hooks.invalid:{http.port}/", answering(["127.0.0.1"], ["127.0.0.2"]))
    assert [each.headers["host"] for each in http.posts] == [f"hooks.invalid:{http.port}"]


async def test_a_proxy_in_the_environment_is_not_used(http, monkeypatch):
    proxy = HttpServer()
    for name in ("http_proxy", "all_proxy", "HTTP_PROXY", "ALL_PROXY"):
        monkeypatch.setenv(name, proxy.url)
    for name in ("no_proxy", "NO_PROXY"):
        monkeypatch.delenv(name, raising=False)
    await post(http, http.url)
    proxy.stop()
    assert (len(http.posts), proxy.posts) == (1, [])


async def test_the_certificate_must_bear_the_urls_name(authority):
    https = HttpServer(authority.server_context("hooks.invalid"))
    await post(https, f"https://hooks.invalid:{https.port}/", answering(["127.0.0.1"]), ca_file=authority.file)
    url = f"https://other.invalid:{https.port}/hidden"
    refused = str(await failure(https, url, answering(["127.0.0.1"]), ca_file=authority.file))
    https.stop()
    assert (len(https.posts), "CERTIFICATE_VERIFY_FAILED" in refused, "hidden" in refused) == (1, True, False)


@pytest.mark.parametrize("url", ["http://127.0.0.1:99999/x", "http://127.0.0.1:port/x", "http://[::1/x", "http://:1/x"])
async def test_a_broken_url_fails_for_good(http, url):
    refused = await failure(http, url, answering())
    assert (str(refused), refused.final) == ("the URL is not valid", True)


def test_which_addresses_count_as_public():
    private = (
        "0.0.0.0 10.1.2.3 100.64.0.1 127.9.9.9 169.254.1.1 172.16.0.1 192.0.0.100 192.168.1.1 198.18.0.1 224.0.0.1 "
        "255.255.255.255 :: ::1 fe80::1 fec0::1 fd12::1 ff0e::1 ::10.1.2.3 ::ffff:10.1.2.3 64:ff9b::10.1.2.3 "
        "64:ff9b:1::1 2002:a01:203:: 2001::1"
    )
    assert [each for each in private.split() if is_allowed(ip_address(each), [])] == []
    assert all(is_allowed(ip_address(each), []) for each in ("11.0.0.1", "2a00::1", "64:ff9b::11.0.0.1"))
    allowed = [ip_network("10.1.0.0/16")]
    assert [is_allowed(ip_address(each), allowed) for each in ("10.1.2.3", "10.2.2.3")] == [True, False]
