"""Who may see the pages, and at which addresses."""

from pathlib import Path
from typing import Self
from urllib.parse import urlsplit

from pydantic import BaseModel, ConfigDict, Field, SecretStr, field_validator, model_validator

from gridbill.errors import UserError
from gridbill.settings.secrets import reveal

# The token also signs customers' links, and whoever holds a link can try guesses against it at leisure.
MIN_TOKEN_LENGTH = 16
_TOKEN_RULE = f"at least {MIN_TOKEN_LENGTH} ASCII characters and no spaces; `openssl rand -hex 24` makes one"


class Web(BaseModel):
    model_config = ConfigDict(extra="forbid", coerce_numbers_to_str=True, hide_input_in_errors=True)

    token: SecretStr | None = Field(
        None,
        description="Opens the pages and the API for reading, and signs customers' links; the same on every worker",
    )
    token_file: Path | None = Field(None, description="A file that holds the token")
    send_token: SecretStr | None = Field(None, description="Lets a device send samples and readings, and nothing else")
    send_token_file: Path | None = Field(None, description="A file that holds it")
    clerks_file: Path | None = Field(
        None, description="Who may change things from the pages; default: gridbill-clerks.txt beside the settings"
    )
    public_url: str | None = Field(
        None, description="Where customers reach the pages, such as https://meters.example.com; turns their links on"
    )
    link_days: int = Field(45, ge=1, le=3660, description="Days for which a customer's link works")
    worker_url: str | None = Field(
        None, description="Where other workers reach this one; default: its own address and http_port"
    )

    @field_validator("token", "send_token")
    @classmethod
    def _strong(cls, token: SecretStr | None) -> SecretStr | None:
        if token is not None and not _is_strong(token.get_secret_value()):
            raise ValueError(f"must have {_TOKEN_RULE}")
        return token

    @field_validator("public_url", "worker_url")
    @classmethod
    def _origin(cls, url: str | None) -> str | None:
        if url is None:
            return None
        parts = urlsplit(url)
        origin = f"{parts.scheme}://{parts.netloc}"
        sound = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0 and not set("@ ") & set(url)
        if not sound or url.rstrip("/") != origin:
            raise ValueError("must be http://host[:port] or https://host[:port], with no path")
        return origin

    @model_validator(mode="after")
    def _guarded(self) -> Self:
        if self.public_url and not (self.token or self.token_file):
            raise ValueError("public_url needs token or token_file")
        return self

    def revealed_token(self) -> str | None:
        return _revealed(self.token, self.token_file)

    def revealed_send_token(self) -> str | None:
        token = _revealed(self.send_token, self.send_token_file)
        if token is not None and token == self.revealed_token():
            raise UserError("web.send_token must differ from web.token, or every device could read customers' data")
        return token


def _revealed(given: SecretStr | None, file: Path | None) -> str | None:
    token = reveal(given, file)
    if token is not None and not _is_strong(token):
        raise UserError(f"{file}: the token must have {_TOKEN_RULE}")
    return token


def _is_strong(token: str) -> bool:
    return len(token) >= MIN_TOKEN_LENGTH and token.isascii() and token.isprintable() and " " not in token
