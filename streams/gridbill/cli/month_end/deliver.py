"""gridbill deliver"""

from typing import Annotated

import typer

from gridbill.cli.options import EXIT_HELD, ByOption, MonthArgument, PointOption


def deliver(
    month: MonthArgument,
    point: PointOption = None,
    again: Annotated[
        list[str] | None, typer.Option(metavar="NUMBER", help="Mail only this document, though it was mailed before.")
    ] = None,
    unsure: Annotated[
        bool, typer.Option("--unsure", help="After a restore: mail only those that may have gone since the backup.")
    ] = False,
    by: ByOption = None,
    wait: Annotated[float, typer.Option(min=1, help="Seconds to wait while nothing moves.")] = 120,
) -> None:
    """Mail the month's issued documents that have not been mailed. Exits 3 if some did not go."""
    from gridbill.cli.answers import who
    from gridbill.cli.homes import at_home
    from gridbill.cli.month_end.status_mail import delivery_lines
    from gridbill.cli.notifier import have_notifier_do
    from gridbill.errors import UserError
    from gridbill.home.protocol import Home
    from gridbill.home.questions import Questions
    from gridbill.messages.status import MonthStatus
    from gridbill.notify.mailing.deliver import orders_for, require_mail
    from gridbill.notify.mailing.states import with_mail
    from gridbill.settings.loading import load_settings

    require_mail(settings := load_settings())

    async def work(home: Home) -> tuple[MonthStatus, MonthStatus]:
        status = await Questions(home, wait).status(month)
        points = [each for each in status.points if point in (None, each.point)]
        if point and not points:
            raise UserError(f"no point named {point} has {month}")
        before = await with_mail(home, status.model_copy(update={"points": points}))
        doubtful = [each.number for one in before.points for each in one.documents if unsure and each.mail == "unsure"]
        numbers = [*(again or []), *doubtful] if again or unsure else None
        if orders := orders_for(before, numbers, again=numbers is not None, by=who(by)):
            await have_notifier_do(orders, home, settings, wait)
        return before, await with_mail(home, before)

    before, after = at_home(work, settings)
    print("\n".join(delivery_lines(before, after, on_books=bool(settings.books))))
    if after.mail_counts.keys() & {"failed", "retrying", "sending"}:
        raise typer.Exit(EXIT_HELD)
