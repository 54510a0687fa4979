"""Every setting. `GRIDBILL_<NAME>` overrides the file; a group's field is `GRIDBILL_<GROUP>__<NAME>`."""

from pathlib import Path
from typing import Literal

from pydantic import Field, field_validator
from pydantic_settings import BaseSettings, SettingsConfigDict

from gridbill.messages.policy import Policy
from gridbill.settings.issuer import IssuerSettings
from gridbill.settings.kafka import KafkaSecurity
from gridbill.settings.mqtt import Mqtt
from gridbill.settings.notify import Notify
from gridbill.settings.web import Web
from gridbill.tariffs.taxes import Taxes


class Settings(BaseSettings, Policy):
    model_config = SettingsConfigDict(
        env_prefix="GRIDBILL_", env_nested_delimiter="__", env_ignore_empty=True, extra="forbid"
    )

    books: Path | None = Field(None, description="The SQLite file that holds everything; with it, no Kafka is used")
    kafka: str = Field(
        "127.0.0.1:9092",
        pattern=r"^[^\s,/]+:[0-9]{1,5}(,[^\s,/]+:[0-9]{1,5})*$",
        description="Brokers as host:port, separated by commas",
    )
    topic_prefix: str = Field("gridbill", pattern="^[A-Za-z0-9._-]{1,100}$", description="Starts every topic's name")
    partitions: int = Field(4, ge=1, le=1000, description="Partitions of the journal; fixed at the first start")
    replication: int | None = Field(None, ge=1, description="Replicas of new topics; default 3, or every broker")
    retention_days: int = Field(30, ge=1, description="Retention of new topics; invoices are kept for ever")
    session_timeout_s: float = Field(10, ge=1, le=1800, description="Silence before a worker's partitions move on")
    checkpoint_s: float = Field(10, gt=0, le=3600, description="Longest time between two checkpoints of a partition")
    stall_s: float = Field(60, gt=0, description="Time without progress before /healthz fails")
    data_dir: Path = Field(Path("gridbill-data"), description="This worker's copy of the state")
    http_host: str = Field("127.0.0.1", description="Address that the HTTP server binds")
    http_port: int = Field(8066, ge=0, le=65535, description="Port of the HTTP server")
    log_level: Literal["debug", "info", "warning", "error"] = Field("info", description="Least level that is logged")
    tariffs_dir: Path | None = Field(None, description="Folder of your own decision files")
    taxes: Taxes = Field(default_factory=Taxes, description="Dated VAT rates and levies")
    issuer: IssuerSettings = Field(default_factory=IssuerSettings, description="Your own details, for the documents")
    kafka_security: KafkaSecurity = Field(default_factory=KafkaSecurity, description="TLS and SASL")
    mqtt: Mqtt = Field(default_factory=Mqtt, description="Samples from devices, and forecasts back to them")
    notify: Notify = Field(default_factory=Notify, description="E-mail and webhooks")
    web: Web = Field(default_factory=Web, description="Access to the pages and the API")

    @field_validator("kafka")
    @classmethod
    def _real_ports(cls, brokers: str) -> str:
        if not all(0 < int(broker.rpartition(":")[2]) < 65536 for broker in brokers.split(",")):
            raise ValueError("no such port")
        return brokers
