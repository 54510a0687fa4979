"""What is fixed when a document is issued: its number, variable symbol, dates and issuer."""

import re
import zlib
from datetime import date, timedelta

from gridbill.messages import Invoice
from gridbill.messages.issuer import Issuer

_NUMBER = re.compile(r"(?P<prefix>.*?)(?P<series>[0-9]{0,18})-(?P<count>[0-9]{1,18})")
_MONTHLY_SERIES = re.compile(r"F20(?P<year_month>[0-4][0-9]{3})-[0-9]+")
_FIRST_OTHER_SERIES = 5000


def document_number(prefix: str, series: str, partition: int, count: int) -> str:
    return f"{prefix}{series}{partition + 1:02}-{count:06}"


def stamped(document: Invoice, number: str, issued_on: date, issuer: Issuer | None) -> Invoice:
    """With no number it is a draft."""
    return document.model_copy(
        update={
            "number": number,
            "issued_on": issued_on,
            "issuer": issuer,
            "due_on": issuer and issued_on + timedelta(days=issuer.due_days),
            "variable_symbol": variable_symbol(number) if number else None,
        }
    )


def last_issue_day(supplied_on: date) -> date:
    """VAT act 222/2004, § 73: within 15 days of the supply."""
    return supplied_on + timedelta(days=15)


def variable_symbol(number: str) -> str:
    """Ten digits: four for the series and six for the count. Customers have paid by these: never change the rule.

    A series of `gridbill bill` gives its year and month, below 5000. A worker's series take consecutive
    places from 5000 up, starting where their prefix hashes to.
    """
    parts = _NUMBER.fullmatch(number)
    if not parts:
        return f"{zlib.crc32(number.encode()):010}"
    count = int(parts["count"]) % 10**6
    if monthly := _MONTHLY_SERIES.fullmatch(number):
        return f"{monthly['year_month']}{count:06}"
    place = zlib.crc32(parts["prefix"].encode()) + int(parts["series"] or 0)
    return f"{_FIRST_OTHER_SERIES + place % (10**4 - _FIRST_OTHER_SERIES)}{count:06}"
