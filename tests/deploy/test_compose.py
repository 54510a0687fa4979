"""What can be known of docker-compose.yml and the Dockerfile without a Docker engine."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from gridbill.agents.node import own_url
from gridbill.demo.park import Park
from gridbill.documents.parties import issuer_warnings
from gridbill.notify.channels.configured import open_channels
from gridbill.settings.loading import load_settings
from gridbill.settings.model import Settings
from gridbill.settings.rules import load_rulebook
from tests.deploy.tools import DEPLOY, ROOT, load, output_of

COMPOSE = load(ROOT / "docker-compose.yml")
SERVICES = COMPOSE["services"]
WORKERS = [name for name in SERVICES if name.startswith("worker")]
DOCKERFILE = (DEPLOY / "Dockerfile").read_text()


def run_setup(folder):
    """The service's own script, with this folder for its volume."""
    setup = SERVICES["setup"]
    script = setup["command"][0].replace("/etc/gridbill", str(folder))
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    subprocess.run([*setup["entrypoint"], script], env=os.environ | {"PATH": path}, cwd=folder, check=True, timeout=120)


@pytest.fixture(scope="module")
def volume(tmp_path_factory):
    run_setup(folder := tmp_path_factory.mktemp("settings"))
    return folder


def test_it_fits_the_compose_schema():
    command = (sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec")
    assert "ok" in output_of(*command, ROOT / "docker-compose.yml")


@pytest.mark.parametrize("name", SERVICES)
def test_a_service_is_pinned_private_checked_and_has_its_volumes(name):
    service = SERVICES[name]
    assert service["image"] == SERVICES["setup"]["image"] or re.search(r":v?\d+\.\d+\.\d+$", service["image"])
    assert all(port.startswith("127.0.0.1:") for port in service.get("ports", ()))
    assert "healthcheck" in service or name in ("setup", "simulator")
    assert service.get("depends_on", {}).keys() <= SERVICES.keys()
    for source in (mount.partition(":")[0] for mount in service["volumes"]):
        assert (ROOT / source).is_dir() if source.startswith("./") else source in COMPOSE["volumes"]


@pytest.mark.parametrize("name", WORKERS)
def test_a_workers_variables_are_settings_that_work(name, volume, monkeypatch):
    monkeypatch.chdir(volume)
    for variable, value in SERVICES[name]["environment"].items():
        monkeypatch.setenv(variable, str(value).replace("/etc/gridbill", str(volume)))
    settings = load_settings()
    # An unknown variable is passed over in silence.
    named = {each.removeprefix("GRIDBILL_").partition("__")[0].lower() for each in SERVICES[name]["environment"]}
    assert named <= settings.model_fields_set
    assert f"//{settings.kafka}" in SERVICES["kafka"]["environment"]["KAFKA_ADVERTISED_LISTENERS"]
    assert own_url(settings) == f"http://{name}:{settings.http_port}"
    assert settings.web.revealed_token()
    assert settings.notify.smtp_host in SERVICES
    assert list(open_channels(settings)) == ["email"]
    assert {path.name for path in (volume / "tariffs").iterdir()} < load_rulebook(settings).catalog.sources.keys()
    demo = Settings(**Park.shipped().settings)
    assert (settings.issuer, settings.taxes) == (demo.issuer, demo.taxes)
    assert issuer_warnings(settings.issuer) == []


def test_a_second_start_keeps_the_token(volume):
    token = (volume / "web-token").read_text()
    run_setup(volume)
    assert (volume / "web-token").read_text() == token


def test_every_worker_is_scraped_and_has_its_own_state():
    [job] = load(DEPLOY / "prometheus/prometheus.yml")["scrape_configs"]
    assert job["static_configs"] == [{"targets": [f"{name}:8066" for name in WORKERS]}]
    data_dir = re.search(r"GRIDBILL_DATA_DIR=(\S+)", DOCKERFILE)[1]
    assert all(f"{name}:{data_dir}" in SERVICES[name]["volumes"] for name in WORKERS)


def test_the_image_copies_just_what_the_context_lets_through_and_is_not_root():
    copied = {word for line in re.findall(r"^COPY (?!--)(.+) \S+$", DOCKERFILE, re.MULTILINE) for word in line.split()}
    assert copied == set(re.findall(r"^!(.+)", (ROOT / ".dockerignore").read_text(), re.MULTILINE))
    assert all((ROOT / name).exists() for name in copied)
    assert re.findall(r"^USER (.+)", DOCKERFILE, re.MULTILINE) == ["10001:10001"]
