"""Rewrites the table of settings in docs/settings.md: python -m tests.deploy.settings_table"""

import re
from pathlib import Path

from pydantic import BaseModel

from gridbill.settings.model import Settings

PAGE = Path(__file__).parents[2] / "docs/settings.md"
START, END = "<!-- settings: generated -->\n", "<!-- settings: end -->\n"
# Their models are shared with messages, where these words would not fit.
_UNDESCRIBED = {
    "taxes.vat": "A list of `from`, `percent` and, for line codes with another rate, `codes`",
    "taxes.levies": "A list of `code`, `name`, `name_sk`, `from`, `to`, `eur_per_mwh` and `clause`",
    "issuer.name": "Your registered name",
    "issuer.street": "Street and number",
    "issuer.city": "City",
    "issuer.postcode": "Postcode",
    "issuer.country": "Two-letter country code",
}
_NOT_SETTINGS = {"issuer.logo"}  # A document's field, which is made from `issuer.logo_file`.


def fields(model=Settings, prefix=""):
    """Each setting's dotted name and field; a group's own row comes before its members."""
    groups = []
    for name, field in model.model_fields.items():
        if isinstance(field.annotation, type) and issubclass(field.annotation, BaseModel):
            groups.append((name, field))
        elif prefix + name not in _NOT_SETTINGS:
            yield prefix + name, field, False
    for name, field in groups:
        yield prefix + name, field, True
        yield from fields(field.annotation, f"{prefix}{name}.")


def table():
    rows = ["| Setting | Default | Meaning |", "|---|---|---|"]
    for name, field, is_group in fields():
        meaning = (field.description or _UNDESCRIBED.get(name, "")).replace("|", "\\|")
        if is_group:
            rows.append(f"| **`{name}`** | | **{meaning}** |")
        else:
            rows.append(
                f"| `{name}` | {_shown(field.get_default(call_default_factory=True))} | {meaning}{_choices(field)} |"
            )
    return "\n".join(rows) + "\n"


def _shown(default):
    if isinstance(default, tuple | list):
        default = f"[{', '.join(map(str, default))}]" if default else None
    if default is None or default == {}:
        return ""
    return f"`{str(default).lower() if isinstance(default, bool) else default}`"


def _choices(field):
    def words(annotation):
        for argument in getattr(annotation, "__args__", ()):
            yield from [argument] if isinstance(argument, str) else words(argument)

    choices = list(words(field.annotation))
    described = all(re.search(rf"\b{word}\b", field.description or "") for word in choices)
    return "" if described else f" ({', '.join(f'`{word}`' for word in choices)})"


def page_with_table():
    before, _, rest = PAGE.read_text().partition(START)
    return before + START + table() + END + rest.partition(END)[2]


if __name__ == "__main__":
    PAGE.write_text(page_with_table())
