"""The MQTT broker that devices report to, and what their messages mean."""

import re
from decimal import Decimal
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, SecretStr, field_validator, model_validator

from gridbill.messages.base import Id
from gridbill.messages.sample import QUANTITIES

_CONFIG = ConfigDict(extra="forbid", coerce_numbers_to_str=True, hide_input_in_errors=True)


def _preset_name(name: object) -> object:
    """`Shelly Pro 3EM` is `shelly`, however it is spelt."""
    return re.sub("[^a-z0-9]|(pro.?)?3em$", "", name.lower()) if isinstance(name, str) else name


PresetName = Literal["shelly", "tasmota", "telegraf"]
_Path = Annotated[str, Field(min_length=1)] | None


class Feed(BaseModel):
    """For each field of a sample, its dotted path in the device's JSON. A path overrides the preset's."""

    model_config = _CONFIG

    topic: str
    point: Id | None = None
    preset: Annotated[PresetName, BeforeValidator(_preset_name)] | None = None
    multiplier: Decimal = Field(Decimal(1), gt=0, lt=10**9)
    at: _Path = None
    meter: _Path = None
    import_total_kwh: _Path = None
    export_total_kwh: _Path = None
    inductive_total_kvarh: _Path = None
    capacitive_total_kvarh: _Path = None
    import_kw: _Path = None

    @field_validator("topic")
    @classmethod
    def _filter(cls, topic: str) -> str:
        *levels, last = topic.split("/")
        misplaced = any(level != "+" and set(level) & set("+#") for level in [*levels, "" if last == "#" else last])
        if not topic or misplaced or not topic.isprintable() or topic.startswith("$share/"):
            raise ValueError("must be a topic such as plant/+/meter: + is a whole level, and # the whole last one")
        return topic

    @model_validator(mode="after")
    def _names_a_point(self) -> Self:
        says_its_point = self.preset == "telegraf" or not (self.preset or self.has_own_quantities)
        if not (self.point or "+" in self.topic.split("/") or says_its_point):
            raise ValueError("give point, or put + at the level of the topic that names it")
        return self

    @property
    def has_own_quantities(self) -> bool:
        return any(getattr(self, name) for name in QUANTITIES)


class Mqtt(BaseModel):
    model_config = _CONFIG

    host: str = Field("127.0.0.1", min_length=1, description="The broker; it is used once there is a feed or a topic")
    port: int | None = Field(None, ge=1, le=65535, description="Default: 1883, or 8883 with TLS")
    tls: bool = Field(False, description="Use TLS; implied by ca_file or cert_file")
    ca_file: Path | None = Field(None, description="Certificates to trust; default: the system's")
    cert_file: Path | None = Field(None, description="The client's certificate, for mutual TLS")
    key_file: Path | None = Field(None, description="Its unencrypted private key, unless that is in cert_file")
    username: str | None = Field(None, description="Login")
    password: SecretStr | None = Field(None, description="Its password")
    password_file: Path | None = Field(None, description="A file that holds the password")
    client_id: str | None = Field(
        None, min_length=1, description="Names the session; default: made from books or topic_prefix"
    )
    feeds: tuple[Feed, ...] = Field((), description="Topics with samples, and how to read them")
    forecast_topic: str | None = Field(
        None, pattern=r"^[^+#\x00]+$", description="Where forecasts are published; {point} stands for the point"
    )

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if (self.password or self.password_file) and not self.username:
            raise ValueError("a password needs username")
        if self.key_file and not self.cert_file:
            raise ValueError("key_file needs cert_file")
        return self

    @property
    def is_used(self) -> bool:
        return bool(self.feeds or self.forecast_topic)

    @property
    def uses_tls(self) -> bool:
        return bool(self.tls or self.ca_file or self.cert_file)

    @property
    def address(self) -> tuple[str, int]:
        return self.host, self.port or (8883 if self.uses_tls else 1883)
