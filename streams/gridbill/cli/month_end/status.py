"""gridbill status"""

from typing import Annotated

import typer

from gridbill.cli.options import OptionalMonthArgument, PatienceOption


def status(
    month: OptionalMonthArgument = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
    wait: PatienceOption = 120,
) -> None:
    """Say what a month still needs. Default: the latest that has ended and has readings."""
    from gridbill import clock
    from gridbill.cli.homes import at_home
    from gridbill.cli.month_end.status_text import status_lines
    from gridbill.home.protocol import Home
    from gridbill.home.questions import Questions
    from gridbill.invoicing.tax_gaps import tax_warnings
    from gridbill.messages.status import MonthStatus
    from gridbill.metering.calendar import local_time
    from gridbill.notify.mailing.states import with_mail
    from gridbill.settings.loading import load_settings

    settings, today = load_settings(), local_time(clock.now_ms()).date()

    async def ask(home: Home) -> MonthStatus:
        return await with_mail(home, await Questions(home, wait).status(month))

    found = at_home(ask, settings)
    found.warnings.extend(tax_warnings(settings.taxes, settings.issuer.on_documents(), today))
    print(
        found.model_dump_json() if as_json else "\n".join(status_lines(found, today, mails=settings.notify.sends_email))
    )
