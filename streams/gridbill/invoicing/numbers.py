"""Document numbers, and the variable symbols that customers pay by."""

import re
import zlib

_NUMBER = re.compile(r"(?P<prefix>.*?)(?P<series>[0-9]{0,18})-(?P<count>[0-9]{1,18})")
_MONTHLY_SERIES = re.compile(r"F20(?P<year_month>[0-4][0-9]{3})-[0-9]+")
_FIRST_OTHER_SERIES = 5000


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
