"""How alerts reach people."""

import base64
import json
import re
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, IPvAnyNetwork, SecretStr, model_validator
from pydantic_settings import NoDecode

from gridbill.messages.party import AlertKind, Email, Language, WebhookUrl

_LEAST_KEY_BYTES = 24
_THIS_MACHINE = ("localhost", "127.0.0.1", "::1")
_TOKEN_URL = re.compile(r"(https://[^\s/@]+|http://(localhost|127\.0\.0\.1|\[::1\])(:[0-9]+)?)/\S*")


def _as_list(value: object) -> object:
    """A variable gives a list as JSON or separated by commas."""
    if not isinstance(value, str):
        return value
    return json.loads(value) if value.startswith("[") else value.replace(",", " ").split()


Emails = Annotated[tuple[Email, ...], NoDecode, BeforeValidator(_as_list)]
Webhooks = Annotated[tuple[WebhookUrl, ...], NoDecode, BeforeValidator(_as_list)]
Kinds = Annotated[tuple[AlertKind, ...] | None, NoDecode, BeforeValidator(_as_list)]
Networks = Annotated[tuple[IPvAnyNetwork, ...], NoDecode, BeforeValidator(_as_list)]


def webhook_key(secret: str) -> bytes:
    """The key inside a Standard Webhooks secret. Raises ValueError, which never quotes it."""
    encoded = secret.removeprefix("whsec_").rstrip("=")
    try:
        key = base64.b64decode(encoded + "=" * (-len(encoded) % 4), validate=True)
    except ValueError:
        key = b""
    if len(key) < _LEAST_KEY_BYTES:
        raise ValueError(
            f"the webhook secret must be whsec_ and at least {_LEAST_KEY_BYTES} bytes in base64; "
            "make one with: echo whsec_$(openssl rand -base64 32)"
        )
    return key


class Notify(BaseModel):
    model_config = ConfigDict(extra="forbid", coerce_numbers_to_str=True, hide_input_in_errors=True)

    in_worker: bool = Field(True, description="False leaves the sending to `gridbill notify run`")

    smtp_host: str | None = Field(None, pattern=r"^[^\s/]+$", description="The mail server; no e-mail without it")
    smtp_port: int | None = Field(None, ge=1, le=65535, description="Its port; default 587, 465 for tls, 25 for none")
    smtp_security: Literal["starttls", "tls", "none"] = Field(
        "starttls", description="starttls, tls (from the first byte) or none; never falls back on plain text"
    )
    smtp_username: str | None = Field(None, description="Login at the mail server")
    smtp_password: SecretStr | None = Field(None, description="Its password")
    smtp_password_file: Path | None = Field(None, description="A file that holds the password")
    smtp_oauth_token_url: str | None = Field(None, description="Where OAuth 2 tokens come from, in place of a password")
    smtp_oauth_client_id: str | None = Field(None, description="The application's id there")
    smtp_oauth_client_secret: SecretStr | None = Field(None, description="Its secret")
    smtp_oauth_client_secret_file: Path | None = Field(None, description="A file that holds that secret")
    smtp_oauth_scope: str = Field("https://outlook.office365.com/.default", description="What the token is asked for")
    smtp_data_timeout_s: float = Field(600, gt=0, le=3600, description="Longest wait for the server to accept a mail")
    largest_mail_mb: float = Field(10, gt=0, le=150, description="Documents that exceed it go in several mails")
    sender: Email | None = Field(None, description="The From address; default issuer.email")

    webhook_secret: SecretStr | None = Field(None, description="Signs webhooks (whsec_...); no webhook without it")
    webhook_secret_file: Path | None = Field(None, description="A file that holds that secret")
    webhook_allowed_networks: Networks = Field((), description="Non-public networks that webhooks may go to")
    ca_file: Path | None = Field(None, description="Certificates to trust beside the system's, for mail and webhooks")

    alert_emails: Emails = Field((), description="Who gets the alerts of a contract that names no address")
    alert_webhooks: Webhooks = Field((), repr=False, description="The same for webhooks")
    alert_kinds: Kinds = Field(None, description="Kinds sent for a contract that names none; default all")
    language: Language | None = Field(None, description="Yours, and of contracts with none; default issuer.language")
    operator_emails: Emails = Field((), description="Who is told of data gaps, implausible readings and held months")
    operator_webhooks: Webhooks = Field((), repr=False, description="The same for webhooks")

    history_after_days: float = Field(
        7, ge=0, le=36500, description="Days after a month's end and grace_days from which its data sends nothing"
    )
    gather_s: float = Field(3, ge=0, le=3600, description="Quiet on a point before its alerts go to people as one")
    timeout_s: float = Field(
        20, gt=0, le=600, description="Longest wait for a webhook, or a mail server's other answers"
    )
    first_retry_s: float = Field(5, gt=0, le=3600, description="Wait after the first failure; it doubles each time")
    longest_retry_s: float = Field(600, gt=0, le=86400, description="Where the doubling stops")
    give_up_hours: float = Field(72, ge=0, le=720, description="Time of retrying before a message counts as failed")

    @property
    def sends_email(self) -> bool:
        return self.smtp_host is not None

    @property
    def sends_webhooks(self) -> bool:
        return bool(self.webhook_secret or self.webhook_secret_file)

    @property
    def largest_mail_bytes(self) -> int:
        return int(self.largest_mail_mb * 1_000_000)

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.smtp_oauth_token_url and not _TOKEN_URL.fullmatch(self.smtp_oauth_token_url):
            raise ValueError("smtp_oauth_token_url must be https://host/path, since the client's secret goes there")
        password = self.smtp_password or self.smtp_password_file
        client_secret = self.smtp_oauth_client_secret or self.smtp_oauth_client_secret_file
        if any(oauth := (self.smtp_oauth_token_url, self.smtp_oauth_client_id, client_secret)):
            if password or not (self.smtp_username and all(oauth)):
                raise ValueError(
                    "OAuth needs smtp_username, smtp_oauth_token_url, smtp_oauth_client_id and "
                    "smtp_oauth_client_secret or its file, and no smtp_password"
                )
        elif bool(self.smtp_username) != bool(password):
            raise ValueError("a login needs smtp_username, and smtp_password or smtp_password_file")
        if self.smtp_username and self.smtp_security == "none" and self.smtp_host not in _THIS_MACHINE:
            raise ValueError("with smtp_security none the password would cross the network in plain text")
        if self.webhook_secret:
            webhook_key(self.webhook_secret.get_secret_value())
        return self
