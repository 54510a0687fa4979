"""The admin client, a producer and a consumer, under each way of securing Kafka."""

import pytest
from pydantic import ValidationError

from gridbill.errors import UserError
from gridbill.kafka import clients
from gridbill.kafka.tail import read_topic
from gridbill.kafka.topics import ensure_topics, topic_name
from gridbill.settings.kafka import KafkaSecurity
from gridbill.settings.model import Settings
from tests.kafka.front import PASSWORD, USER

pytestmark = pytest.mark.processes
MECHANISMS = ("PLAIN", "SCRAM-SHA-256", "SCRAM-SHA-512")


def settings_for(address, keys, **security):
    files = {name: getattr(keys, value) for name, value in security.items() if name.endswith("_file")}
    return Settings(kafka=address, kafka_security=security | files)


def login(mechanism, password=PASSWORD):
    return {"sasl_mechanism": mechanism, "username": USER, "password": password}


def round_trip(settings):
    async def write():
        await ensure_topics(settings, ["rejects"])
        async with clients.producer(settings) as producer:
            await producer.send_and_wait(topic_name(settings, "rejects"), b"through")

    clients.run_client(settings, write())
    return read_topic(settings, "rejects")


@pytest.mark.parametrize(
    ("tls", "mechanism", "security"),
    [
        ("server", None, {"ca_file": "ca"}),
        ("mutual", None, {"ca_file": "ca", "cert_file": "cert", "key_file": "key"}),
        ("mutual", None, {"ca_file": "ca", "cert_file": "cert_and_key"}),
        *((None, each, login(each)) for each in MECHANISMS),
        *(("server", each, {"ca_file": "ca", **login(each, None), "password_file": "password"}) for each in MECHANISMS),
    ],
)
def test_a_record_goes_there_and_back(secured, keys, tls, mechanism, security):
    address, _ = secured(tls, mechanism)
    assert round_trip(settings_for(address, keys, **security)) == [b"through"]


def test_tls_alone_trusts_the_systems_authorities(secured, keys, monkeypatch):
    monkeypatch.setenv("SSL_CERT_FILE", str(keys.ca))
    address, _ = secured("server")
    assert round_trip(settings_for(address, keys, tls=True)) == [b"through"]


@pytest.mark.parametrize(
    ("broker", "security"),
    [
        pytest.param(("server",), {"ca_file": "strange_ca"}, id="unknown authority"),
        pytest.param(("server",), {"tls": True}, id="not among the system's"),
        pytest.param(("server", None, "other.example.com"), {"ca_file": "ca"}, id="another host's certificate"),
        pytest.param(("server",), {}, id="no TLS"),
        pytest.param(("mutual",), {"ca_file": "ca"}, id="no client certificate"),
        pytest.param(("mutual",), {"ca_file": "ca", "cert_file": "strange_cert_and_key"}, id="strange client"),
        pytest.param((None, "PLAIN"), {}, id="no login"),
        pytest.param((None, "SCRAM-SHA-512"), login("PLAIN"), id="another mechanism"),
        *(pytest.param((None, each), login(each, "mistyped"), id=f"wrong {each} password") for each in MECHANISMS),
    ],
)
def test_a_mismatch_is_one_line_without_the_password(secured, keys, broker, security):
    address, _ = secured(*broker)
    with pytest.raises(UserError, match=f"cannot connect to Kafka at {address}.*kafka_security") as refusal:
        round_trip(settings_for(address, keys, **security))
    assert "mistyped" not in str(refusal.value)
    assert PASSWORD not in str(refusal.value)
    assert "gridbill broker" not in str(refusal.value)


@pytest.mark.parametrize("name", ["ca_file", "cert_file", "password_file"])
def test_a_missing_file_is_named(tmp_path, name):
    security = {**login("PLAIN", None if name == "password_file" else PASSWORD), name: tmp_path / "absent"}
    with pytest.raises(UserError, match=r"absent.*No such file"):
        clients.connection(Settings(kafka_security=security))


def test_an_empty_password_file_is_named(tmp_path):
    (tmp_path / "blank").write_text("\n")
    security = {**login("PLAIN", None), "password_file": tmp_path / "blank"}
    with pytest.raises(UserError, match="blank: the Kafka password is empty"):
        clients.connection(Settings(kafka_security=security))


@pytest.mark.parametrize(
    "security", [{"sasl_mechanism": "PLAIN"}, {"username": USER, "password": PASSWORD}, {"key_file": "key"}]
)
def test_half_a_setting_is_refused_without_showing_the_password(security):
    with pytest.raises(ValidationError, match="needs") as refusal:
        KafkaSecurity(**security)
    assert PASSWORD not in str(refusal.value)
