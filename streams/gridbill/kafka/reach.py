"""Finds a broker that answers, or says why none does.

aiokafka tries one address after another and gives each a whole request timeout, so one hung broker stops it.
"""

import asyncio
import ssl
from typing import Any

from aiokafka.conn import collect_hosts, create_conn
from aiokafka.errors import KafkaError, SaslAuthenticationFailed, UnsupportedSaslMechanismError
from aiokafka.protocol.metadata import MetadataRequest

from gridbill.errors import UserError
from gridbill.home.protocol import NoAnswerError
from gridbill.settings.model import Settings
from gridbill.settings.secrets import reveal

REQUEST_TIMEOUT_MS = 20_000
CONNECT_TIMEOUT_S = 10
# What a broker that is away, slow or refusing looks like.
BROKER_TROUBLE = (KafkaError, OSError, TimeoutError)
_METADATA_PATIENCE_S = (1, 1, 1, 2, 2, 4)


def connection(settings: Settings) -> dict[str, Any]:
    """The options that every aiokafka client takes."""
    security = settings.kafka_security
    options: dict[str, Any] = {"bootstrap_servers": settings.kafka, "client_id": "gridbill"}
    tls = security.tls or security.ca_file or security.cert_file
    if tls:
        try:
            options["ssl_context"] = context = ssl.create_default_context(cafile=security.ca_file)
            if security.cert_file:
                context.load_cert_chain(security.cert_file, security.key_file, password="")
        except OSError as error:
            files = ", ".join(str(file) for file in (security.ca_file, security.cert_file, security.key_file) if file)
            raise UserError(f"kafka_security: cannot load {files}: {error}") from None
    if security.sasl_mechanism:
        options["sasl_mechanism"] = security.sasl_mechanism
        options["sasl_plain_username"] = security.username
        options["sasl_plain_password"] = reveal(security.password, security.password_file)
        if not options["sasl_plain_password"]:
            raise UserError(f"{security.password_file}: the Kafka password is empty")
    options["security_protocol"] = ("SASL_" if security.sasl_mechanism else "") + ("SSL" if tls else "PLAINTEXT")
    return options


async def connect(address: str, options: dict[str, Any]) -> Any:
    """A connection that has logged in and been answered. The caller closes it."""
    ((host, port, _),) = collect_hosts(address)
    own = {name: value for name, value in options.items() if name != "bootstrap_servers"}
    async with asyncio.timeout(CONNECT_TIMEOUT_S):
        opened = await create_conn(host, port, request_timeout_ms=REQUEST_TIMEOUT_MS, **own)
        try:
            await opened.send(MetadataRequest([]))
        except BaseException:
            opened.close()
            raise
    return opened


async def first_answering(settings: Settings, options: dict[str, Any]) -> tuple[str, Any]:
    """Tries all addresses at once. Returns the winner and its connection, which the caller closes."""
    attempts = {asyncio.create_task(connect(each, options)): each for each in settings.kafka.split(",")}
    pending, winner = set(attempts), None
    try:
        while pending and not winner:
            done, pending = await asyncio.wait(pending, return_when=asyncio.FIRST_COMPLETED)
            winner = next((each for each in done if not each.exception()), None)
    finally:
        for attempt in attempts.keys() - {winner}:
            attempt.cancel()
            attempt.add_done_callback(_close_loser)
    if winner is None:
        causes = "; ".join(dict.fromkeys(cause_of(each.exception(), settings) for each in attempts))
        raise NoAnswerError(f"cannot connect to Kafka at {settings.kafka}: {causes}.")
    return attempts[winner], winner.result()


def _close_loser(attempt: asyncio.Task[Any]) -> None:
    if not attempt.cancelled() and not attempt.exception():
        attempt.result().close()


async def options_for_answering(settings: Settings) -> dict[str, Any]:
    """Those of `connection`, with one address that has just answered. The other brokers are learnt from it."""
    options = connection(settings)
    address, opened = await first_answering(settings, options)
    opened.close()
    return options | {"bootstrap_servers": address}


def cause_of(error: BaseException | None, settings: Settings) -> str:
    """Why a connection failed, and what to do."""
    security = settings.kafka_security
    if isinstance(error, SaslAuthenticationFailed):
        return f"it refused the login of {security.username}. Check the username and password in kafka_security"
    if isinstance(error, UnsupportedSaslMechanismError):
        return f"it does not offer {security.sasl_mechanism}. Check sasl_mechanism in kafka_security"
    if isinstance(error, ssl.SSLCertVerificationError):
        return f"its certificate is not trusted ({error.verify_message}). Check ca_file in kafka_security"
    if isinstance(error, TimeoutError):
        return f"no answer in {CONNECT_TIMEOUT_S} s. Check the broker, the firewall, and TLS in kafka_security"
    if isinstance(error, KafkaError | ssl.SSLError | ConnectionResetError):
        return "it hung up. Check that kafka_security has the TLS, certificate and login that this port expects"
    return "nothing listens there. Check GRIDBILL_KAFKA, or start a broker to try things with: `gridbill broker`"


def refresh_past_hung_brokers(client: Any) -> None:
    """A hung broker stays in the metadata for a while, and a client that drew it to refresh that would wait with it."""
    refresh = client._metadata_update

    async def drawing_again(*arguments: Any) -> Any:
        for patience_s in _METADATA_PATIENCE_S:
            try:
                async with asyncio.timeout(patience_s):
                    return await refresh(*arguments)
            except TimeoutError:
                continue
        return await refresh(*arguments)

    client._metadata_update = drawing_again
