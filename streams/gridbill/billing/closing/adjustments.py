"""An adjustment rides on its customer's bill for the month. A changed contract row can leave it without one."""

from collections import Counter
from collections.abc import Iterator, Sequence

from gridbill.billing.state.coverage import contract_of, rows_in
from gridbill.billing.state.portfolio import Point, Portfolio
from gridbill.billing.state.replies import Adjusted
from gridbill.metering.calendar import Month, month_named
from gridbill.stored.state import ContractRow


def why_no_bill(rows: Sequence[ContractRow], month: Month, customer: str) -> str | None:
    own = [span for span in rows_in(rows, month) if span[0].customer == customer]
    if not own:
        return f"{customer} has no contract in it"
    goes_on = own[-1][2] == str(month.last_day) and any(
        row.customer == customer and first_day.endswith("-01") and contract_of(row.json).metering == "C"
        for row, first_day, _ in rows_in(rows, month.plus(1))
    )
    if goes_on and month.number < 12 and all(contract_of(row.json).metering == "C" for row, _, _ in own):
        return "the point is billed yearly, in the month in which its period ends"
    return None


def adjusted_at(portfolio: Portfolio, point: Point) -> list[Adjusted]:
    """The sums that are not 0, in months that can still be corrected."""
    cents: Counter[tuple[str, str]] = Counter()
    for month in map(month_named, point.state.adjusted):
        stored = None if portfolio.is_dropped(point, month) else portfolio.stored_month(point, month)
        for each in stored.adjustments if stored else ():
            cents[month.name, each.customer] += each.cents
    return [Adjusted(month, customer, total) for (month, customer), total in cents.items() if total]


def stranded(adjusted: Sequence[Adjusted], rows: Sequence[ContractRow]) -> Iterator[str]:
    """A warning for each that is on no bill."""
    for each in adjusted:
        if cause := why_no_bill(rows, month_named(each.month), each.customer):
            yield (
                f"{each.customer}'s adjustment of {each.cents / 100:+.2f} € in {each.month} is on no bill: {cause}. "
                "Take it back with the opposite amount, and give it where it belongs"
            )
