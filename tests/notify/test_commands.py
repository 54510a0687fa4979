"""Settings and the commands that need no broker."""

import subprocess
import sys

import pytest
from standardwebhooks import Webhook
from typer.testing import CliRunner

from gridbill.cli.running.notify import app
from gridbill.errors import UserError
from gridbill.settings.loading import load_settings
from tests.notify.servers import PASSWORD, SECRET


@pytest.fixture
def configure(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)

    def set_variables(**notify):
        for name, value in notify.items():
            monkeypatch.setenv(f"GRIDBILL_NOTIFY__{name.upper()}", str(value))

    return set_variables


def run(*arguments):
    return CliRunner().invoke(app, arguments, catch_exceptions=False)


def test_a_test_message_with_secrets_from_files(configure, smtp, http, tmp_path):
    (tmp_path / "password").write_text(f"{PASSWORD}\n")
    (tmp_path / "secret").write_text(f"{SECRET}\n")
    configure(**smtp.settings | http.settings | {"smtp_password": "", "webhook_secret": ""})
    configure(smtp_password_file="password", webhook_secret_file="secret", alert_kinds="data_gap")
    url = f"{http.url}/hidden"
    done = run("test", "me@x.example", url, "--language", "en")
    assert (done.exit_code, done.stdout) == (0, f"email to me@x.example: sent\nwebhook to {http.url[7:]}: sent\n")
    assert smtp.mails[0]["Subject"].startswith("[TEST] ")
    ((_, headers, body),) = http.posts
    assert Webhook(run("secret", url).stdout.strip()).verify(body, headers)["data"]["point"] == "TEST"


def test_a_test_message_that_fails_says_why(configure, smtp, http):
    smtp.refusals["desk@x.example"] = "550 No such user"
    configure(**smtp.settings, operator_emails="desk@x.example", operator_webhooks=http.url)
    done = run("test")
    assert done.exit_code == 1
    assert "FAILED: SMTP 550: No such user" in done.stdout
    assert "FAILED: notify.webhook_secret is not set" in done.stdout


@pytest.mark.parametrize("written", ["a@x.example, b@x.example", '["a@x.example", "b@x.example"]'])
def test_lists_in_variables(configure, written):
    configure(alert_emails=written)
    assert load_settings().notify.alert_emails == ("a@x.example", "b@x.example")


@pytest.mark.parametrize(
    ("notify", "complaint"),
    [
        ({}, "nothing to send with"),
        ({"smtp_host": "127.0.0.1"}, "set notify.sender"),
        ({"smtp_username": "me"}, "a login needs"),
        (
            {"smtp_host": "a.invalid", "smtp_security": "none", "smtp_username": "me", "smtp_password": "hidden"},
            "plain",
        ),
        ({"smtp_username": "me", "smtp_oauth_client_secret": "hidden"}, "OAuth needs"),
        ({"smtp_oauth_token_url": "http://login.invalid/hidden"}, "smtp_oauth_token_url"),
        ({"webhook_secret": "hidden"}, "at least 24 bytes"),
        ({"webhook_secret_file": "absent"}, "absent: cannot read the secret"),
        ({"webhook_secret": SECRET, "ca_file": "absent"}, "cannot load absent"),
        ({"alert_webhooks": "ftp://x.invalid/hidden"}, "alert_webhooks"),
    ],
)
def test_mistakes_in_the_settings(configure, notify, complaint):
    configure(**notify)
    with pytest.raises(UserError, match=complaint) as caught:
        run("test", "me@x.example")
    assert "hidden" not in str(caught.value)


@pytest.mark.parametrize("notify", [{}, {"smtp_host": "127.0.0.1", "in_worker": False}])
def test_an_unused_notifier_has_its_metrics_but_loads_and_starts_nothing(notify):
    script = f"""
import asyncio, sys
from prometheus_client import generate_latest
from gridbill.notify.sending.service import run_in_worker
from gridbill.monitoring.metrics import Metrics
from gridbill.settings.model import Settings

async def main():
    metrics = Metrics()
    task = asyncio.create_task(run_in_worker(Settings(notify={notify}), None, None, metrics.registry))
    await asyncio.sleep(0)
    assert asyncio.all_tasks() == {{task, asyncio.current_task()}}
    await asyncio.get_running_loop().shutdown_default_executor()
    assert not {{"httpx", "aiosmtplib", "typst"}} & set(sys.modules)
    print(generate_latest(metrics.registry).decode())

asyncio.run(main())
"""
    lines = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split(
        "\n"
    )
    assert sum(line.startswith("gridbill_notifications_total{") for line in lines) == 8
    assert {"gridbill_notifications_pending 0.0", "gridbill_notifications_failed 0.0"} <= set(lines)
