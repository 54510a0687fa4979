"""Every check in turn. One that fails does not keep the others from running."""

from collections.abc import AsyncIterator, Iterable
from datetime import date

from gridbill.doctor.books import examine_books
from gridbill.doctor.rules import check_decisions, check_issuer, check_taxes
from gridbill.doctor.serving import check_notifying, check_settings
from gridbill.errors import UserError
from gridbill.monitoring.diagnosis import Diagnosis
from gridbill.settings.loading import load_settings


async def diagnoses(today: date) -> AsyncIterator[tuple[str, Iterable[Diagnosis]]]:
    """By subject."""
    try:
        settings = load_settings()
    except UserError as error:
        yield "Settings", [Diagnosis("fault", str(error), "Mend that, and run this again: see docs/settings.md.")]
        return
    yield "Settings", check_settings(settings)
    yield "Issuer", check_issuer(settings)
    yield "Taxes", check_taxes(settings, today)
    if settings.books:
        seen = examine_books(settings.books)
    else:
        from gridbill.doctor.brokers import examine_kafka

        seen = await examine_kafka(settings)
    yield "Books" if settings.books else "Kafka", dict.fromkeys(seen.diagnoses)
    yield "Decisions", check_decisions(settings, seen.contracts, today)
    yield "Mail", await check_notifying(settings)
