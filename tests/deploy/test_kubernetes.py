"""What can be known of the manifests without a cluster."""

import re

import kubernetes_validate
import pytest
import yaml

from gridbill.agents.node import own_url
from gridbill.kafka import clients
from gridbill.notify.channels.configured import open_channels
from gridbill.settings.loading import load_settings
from gridbill.settings.rules import load_rulebook
from tests.deploy.tools import DEPLOY, ROOT, load, panels, rules

FOLDER = DEPLOY / "kubernetes"
KUSTOMIZATION = load(FOLDER / "kustomization.yaml")
OBJECTS = {
    (each["kind"], each["metadata"]["name"]): each
    for name in KUSTOMIZATION["resources"]
    for each in yaml.safe_load_all((FOLDER / name).read_text())
}
WORKERS = OBJECTS["StatefulSet", "gridbill"]["spec"]
POD = WORKERS["template"]["spec"]
[CONTAINER] = POD["containers"]
MOUNTS = {mount["name"]: mount["mountPath"] for mount in CONTAINER["volumeMounts"]}
SECRET_KEYS = ("kafka-password", "smtp-password", "web-token")


@pytest.mark.parametrize("identity", OBJECTS, ids="/".join)
def test_an_object_fits_the_strict_schema(identity):
    kubernetes_validate.validate(OBJECTS[identity], "1.33", strict=True)
    with pytest.raises(kubernetes_validate.ValidationError):
        kubernetes_validate.validate({**OBJECTS[identity], "spec": {"mistyped": 1}}, "1.33", strict=True)


def test_the_objects_refer_to_each_other():
    labels = WORKERS["template"]["metadata"]["labels"]
    for each in OBJECTS.values():
        selector = each["spec"]["selector"]
        assert selector.get("matchLabels", selector).items() <= labels.items()
    assert OBJECTS["Service", WORKERS["serviceName"]]["spec"]["clusterIP"] == "None"
    [claim] = WORKERS["volumeClaimTemplates"]
    assert MOUNTS.keys() == {claim["metadata"]["name"], *(volume["name"] for volume in POD["volumes"])}
    assert f"GRIDBILL_DATA_DIR={MOUNTS[claim['metadata']['name']]}\n" in (DEPLOY / "Dockerfile").read_text()
    generated = {each["name"] for each in KUSTOMIZATION["configMapGenerator"]}
    assert generated == {volume["configMap"]["name"] for volume in POD["volumes"] if "configMap" in volume}


def test_the_pods_have_the_job_that_rules_and_dashboards_select():
    targets = (target for panel in panels() for target in panel.get("targets", ()))
    selected = {job for each in (*rules(), *targets) for job in re.findall(r'job="(.+?)"', each["expr"])}
    labels, monitor = WORKERS["template"]["metadata"]["labels"], load(FOLDER / "podmonitor.yaml")["spec"]
    assert selected == {labels["job"]} == {labels[monitor["jobLabel"]]}
    assert monitor["selector"] == WORKERS["selector"]
    assert [endpoint["port"] for endpoint in monitor["podMetricsEndpoints"]] == [CONTAINER["ports"][0]["name"]]


def test_a_pods_files_and_variables_are_settings_that_work(tmp_path, monkeypatch):
    def relocated(text):
        for name in ("settings", "tariffs", "secrets"):
            (tmp_path / name).mkdir(exist_ok=True)
            text = text.replace(MOUNTS[name], str(tmp_path / name))
        return text.replace("$(POD_NAME)", "gridbill-1")

    content = relocated((FOLDER / "gridbill.yaml").read_text())
    (tmp_path / "settings/gridbill.yaml").write_text(content)
    for key in SECRET_KEYS:
        assert f"--from-file={key}" in (ROOT / "docs/operations.md").read_text()
        (tmp_path / "secrets" / key).write_text(f"content-of-{key}\n")
    for variable in CONTAINER["env"]:
        monkeypatch.setenv(variable["name"], relocated(variable.get("value", "")))

    settings = load_settings()
    assert own_url(settings) == f"http://gridbill-1.{WORKERS['serviceName']}:{CONTAINER['ports'][0]['containerPort']}"
    assert settings.http_port == CONTAINER["ports"][0]["containerPort"]
    assert settings.web.revealed_token() == "content-of-web-token"
    assert clients.connection(settings)["security_protocol"] == "SASL_SSL"
    assert list(open_channels(settings)) == ["email"]
    assert load_rulebook(settings).catalog.decisions
