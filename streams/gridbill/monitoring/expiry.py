"""When an operator runs out of price decisions, or of tax rates."""

import asyncio
import logging
from collections.abc import Callable, Mapping
from datetime import date

from gridbill.billing.partition import Partition
from gridbill.invoicing.rulebook import Rulebook
from gridbill.invoicing.tax_gaps import tax_warnings
from gridbill.metering.calendar import DAY, local_time
from gridbill.monitoring.census import count_in_turns
from gridbill.settings.tariff_files import expiry_warnings, hiding_warnings
from gridbill.tariffs.catalog import Catalog

log = logging.getLogger(__name__)


def first_uncovered_day(catalog: Catalog, operator: str, today: date) -> date:
    """Where the decisions that follow on from today's end; or, if none is in force, where the last one did."""
    if catalog.in_force(operator, today):
        horizon = date(today.year + 100, 1, 1)
        return next((day for day, _, decision in catalog.periods(operator, today, horizon) if not decision), horizon)
    ended = (each.last_day for each in catalog.decisions if each.operator == operator and each.last_day < today)
    return max(ended, default=today - DAY) + DAY


async def warn_of_expiry(
    partitions: Callable[[], Mapping[int, Partition]],
    rules: Rulebook,
    now_ms: Callable[[], int],
    *,
    every_s: float = 60,
) -> None:
    """Runs for ever. Logs each warning once a day, for the operators that have a running contract here."""
    for warning in hiding_warnings(rules.catalog):
        log.warning("%s", warning)
    logged_on: dict[str, date] = {}
    while True:
        at_ms = now_ms()
        today = local_time(at_ms).date()
        censuses = list((await count_in_turns(partitions().values(), at_ms)).values())
        operators = {operator for census in censuses for operator in census.running_contracts}
        for warning in [
            *expiry_warnings(rules.catalog, operators, today),
            *tax_warnings(rules.taxes, rules.issuer, today),
        ]:
            if logged_on.get(warning) != today:
                logged_on[warning] = today
                log.warning("%s", warning)
        await asyncio.sleep(every_s)
