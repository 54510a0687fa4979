"""The settings themselves, the pages' access, and mail."""

import os
from collections.abc import Iterator
from difflib import get_close_matches

from gridbill.errors import UserError
from gridbill.monitoring.diagnosis import Diagnosis
from gridbill.notify.channels.mail_check import check_mail
from gridbill.notify.channels.webhook import Webhooks
from gridbill.settings.clerks import clerks_path, read_clerks
from gridbill.settings.loading import DEFAULT_FILE
from gridbill.settings.model import Settings
from gridbill.web.access.gate import NEEDS_TOKEN, Access


def check_settings(settings: Settings) -> Iterator[Diagnosis]:
    """Of settings that have loaded."""
    path = os.environ.get("GRIDBILL_CONFIG") or (DEFAULT_FILE if DEFAULT_FILE.exists() else None)
    yield Diagnosis("ok", f"read from {path} and the environment." if path else "read from the environment alone.")
    known = {f"GRIDBILL_{name.upper()}" for name in (*Settings.model_fields, "config")}
    for variable in sorted(os.environ):
        name = variable.upper().partition("__")[0]
        if name.startswith("GRIDBILL_") and name not in known:
            meant = "".join(f"Did you mean {each}? " for each in get_close_matches(name, known, 1, 0.85))
            yield Diagnosis("warning", f"{variable} is no setting, and is ignored.", f"{meant}See docs/settings.md.")
    try:
        if Access(settings).is_shut:
            yield Diagnosis("warning", NEEDS_TOKEN().text("en"))
        read_clerks(clerks_path(settings.web))
    except UserError as error:
        yield Diagnosis("fault", str(error), "Mend that file, or its name under `web`.")


async def check_notifying(settings: Settings) -> list[Diagnosis]:
    notify = settings.notify
    if not notify.sends_email:
        remedy = "To mail alerts and invoices, set `notify.smtp_host`: see docs/notifications.md."
        found = [Diagnosis("warning", "no server is set, so nothing is mailed.", remedy)]
    elif problem := await check_mail(settings):
        found = [Diagnosis("fault", problem.cause, problem.remedy)]
    else:
        found = [Diagnosis("ok", f"{notify.smtp_host} takes mail from gridbill. None was sent.")]
    if notify.sends_webhooks:
        try:
            Webhooks(settings)
        except UserError as error:
            found.append(Diagnosis("fault", str(error), "Mend that under `notify`."))
    if (notify.sends_email or notify.sends_webhooks) and not (notify.operator_emails or notify.operator_webhooks):
        text = "nobody is told of data gaps, lost input and held months."
        found.append(Diagnosis("warning", text, "Set `notify.operator_emails`."))
    return found
