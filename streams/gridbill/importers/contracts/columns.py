"""The names under which a contracts table may give each field."""

import difflib
import re
from collections.abc import Iterable
from decimal import Decimal

from gridbill.importers.cells.claims import claims_in
from gridbill.importers.cells.headers import unit_in
from gridbill.importers.cells.words import by_alias, key_of, words_of
from gridbill.messages import Contract
from gridbill.vocabulary.contracts import CAPACITY, FIELD_NAMES, FILLERS

FIELDS = {field.alias or name: field for name, field in Contract.model_fields.items()}
REQUIRED = [name for name, field in FIELDS.items() if field.is_required()]

_FIELD_BY_KEY = by_alias({name: FIELD_NAMES.get(name, "") for name in FIELDS})


def field_named(name: str) -> str | None:
    """A levy's own column is its code."""
    if re.fullmatch(r"levy \w[\w ]*", words := words_of(name[:100])):
        return words.replace(" ", "_")
    bare = FILLERS.sub("", words).strip()
    field = _FIELD_BY_KEY.get(key_of(name)) or _FIELD_BY_KEY.get(key_of(bare))
    scaled = _FIELD_BY_KEY.get(key_of(re.sub(r"\b[km]?w$", "", bare)), "")
    return field or (scaled if scaled.endswith(("_kw", "_w")) else None)


def type_of(field: str) -> object:
    return FIELDS[field].annotation if field in FIELDS else Decimal


def scale_of(name: str, field: str) -> Decimal:
    """From the unit in a column's name to its field's."""
    unit, own = unit_in(name), unit_in(field)
    return unit.to_kilo / own.to_kilo if unit and own else Decimal(1)


def speaks_of_terms(name: str, cells: Iterable[object]) -> bool:
    """Whether a column that is not known may hold a capacity or a ratio, whose loss would change a bill."""
    is_named = CAPACITY.search(words_of(name)) or any(claim.option == "multiplier" for claim in claims_in([name]))
    return any(is_named or re.fullmatch(r"[\d ]+[km]w", words_of(str(cell))) for cell in cells if cell)


def field_nearly_named(name: str) -> str | None:
    """The field of which this is probably a misspelling."""
    nearest = difflib.get_close_matches(key_of(name[:100]), _FIELD_BY_KEY, n=1, cutoff=0.85)
    return _FIELD_BY_KEY[nearest[0]] if nearest else None
