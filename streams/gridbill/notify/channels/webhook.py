"""Posts a message to a URL, signed."""

import asyncio
from collections.abc import Sequence
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime

import httpx

from gridbill.notify.channels.channel import Undelivered, tls_context
from gridbill.notify.channels.forms import post_for
from gridbill.notify.channels.guard import Resolver, checked_addresses, system_resolver
from gridbill.notify.channels.signing import Signer
from gridbill.notify.delivery import Delivery
from gridbill.notify.letters.letter import Letter
from gridbill.notify.routing import form_of, webhook_url
from gridbill.settings.model import Settings

# The receiver has judged this very message, or is gone. A 401 or a 404 may well be mended by tomorrow.
_FINAL_STATUSES = (400, 410, 413, 415, 422)
_LONGEST_RETRY_AFTER_S = 86_400


class Webhooks:
    def __init__(self, settings: Settings, resolve: Resolver = system_resolver) -> None:
        self._settings = settings
        self._resolve = resolve
        self._signer = Signer(settings.notify)
        self._tls = tls_context(settings)
        self._transport()  # Loads the rest of httpx now, not amid the first attempt.

    async def send(self, deliveries: Sequence[Delivery], letter: Letter) -> None:
        delivery = deliveries[-1]
        url, news, timeout_s = webhook_url(delivery, self._settings), delivery.news, self._settings.notify.timeout_s
        if url is None:
            raise Undelivered("its URL is no longer in the settings", final=True)
        body, headers = post_for(form_of(url), news, letter)
        headers |= self._signer.headers(url, news.id, body, datetime.now(UTC))
        # No error's own text is passed on but a connection's: the others may quote the URL or the answer.
        try:
            async with asyncio.timeout(timeout_s):
                response = await self._post(httpx.URL(url), body, headers)
        except (httpx.InvalidURL, UnicodeError, OverflowError):
            raise Undelivered("the URL is not valid", final=True) from None
        except (TimeoutError, httpx.TimeoutException):
            raise Undelivered(f"no answer in {timeout_s:g} s") from None
        except httpx.ConnectError as error:
            raise Undelivered(f"cannot connect: {error}") from None
        except (httpx.HTTPError, OSError) as error:
            raise Undelivered(f"the connection broke ({type(error).__name__})") from None
        status = response.status_code
        if response.is_redirect:
            raise Undelivered(f"HTTP {status}: redirects are not followed", final=True)
        if not response.is_success:
            wait_s = retry_after_s(response.headers.get("retry-after", ""), datetime.now(UTC))
            raise Undelivered(f"HTTP {status}", final=status in _FINAL_STATUSES, retry_after_s=wait_s)

    def _transport(self) -> httpx.AsyncHTTPTransport:
        """Unlike a client, a bare transport takes no proxy from the environment, follows nothing and logs no URL."""
        return httpx.AsyncHTTPTransport(verify=self._tls, trust_env=False)

    async def _post(self, url: httpx.URL, body: str, headers: dict[str, str]) -> httpx.Response:
        notify, host = self._settings.notify, url.raw_host.decode("ascii")
        if not host or not 0 <= (url.port or 0) <= 65535:
            raise httpx.InvalidURL("host or port")
        addresses = await checked_addresses(host, notify.webhook_allowed_networks, self._resolve)
        headers = headers | {"host": url.netloc.decode("ascii"), "user-agent": "gridbill"}
        extensions = {"sni_hostname": host, "timeout": {"connect": notify.timeout_s / max(len(addresses), 1)}}
        failure: Exception = httpx.ConnectError("the host has no address")
        async with self._transport() as transport:
            for address in addresses:
                target = url.copy_with(host=address)
                request = httpx.Request("POST", target, headers=headers, content=body, extensions=extensions)
                try:
                    response = await transport.handle_async_request(request)
                except (httpx.ConnectError, httpx.ConnectTimeout) as error:
                    failure = error
                else:
                    await response.aclose()  # Unread, for it could be endless.
                    return response
        raise failure


def retry_after_s(header: str, now: datetime) -> float:
    """The header gives seconds or a date. 0 if it gives neither."""
    try:
        wait_s = int(header) if header.isdecimal() else _seconds_until(parsedate_to_datetime(header), now)
    except (ValueError, OverflowError):
        return 0
    return min(max(wait_s, 0), _LONGEST_RETRY_AFTER_S)


def _seconds_until(moment: datetime, now: datetime) -> float:
    return (moment.replace(tzinfo=moment.tzinfo or UTC) - now).total_seconds()
