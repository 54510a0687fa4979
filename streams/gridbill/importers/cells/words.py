"""Text as people type it: any letter case, with or without accents, with stray spaces."""

import re
import unicodedata
from functools import lru_cache

_INVISIBLE = dict.fromkeys(map(ord, "\0\x1a\u200b\ufeff")) | dict.fromkeys(map(ord, "\xa0\u2009\u202f"), " ")
_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])(?<!k(?=[WV]))|(?<=[^\W_])(?=k[WV])")
_NOTHING = frozenset({"", "-", "--", "–", "—", "n/a", "#n/a", "na", "nan", "null", "none"})


class Typed(str):
    """A number that its file stores as a number, so its point is a decimal point whatever the locale."""

    __slots__ = ()


def clean(text: str) -> str:
    """The text without what cannot be seen, so that ids which look the same are the same."""
    return unicodedata.normalize("NFC", text.translate(_INVISIBLE)).strip()


def is_nothing(text: str) -> bool:
    """Whether a cell that should hold a number or a date says that there is none."""
    return clean(text).lower() in _NOTHING


@lru_cache(maxsize=4096)
def words_of(text: str) -> str:
    """Lower-case words without accents or punctuation: `Činný_odber (kWh)` gives `cinny odber kwh`."""
    bare = "".join(char for char in unicodedata.normalize("NFKD", text) if not unicodedata.combining(char))
    return " ".join(re.findall(r"[^\W_]+", _HUMP.sub(" ", bare).casefold()))


def key_of(text: str) -> str:
    """What is left of a name when its spelling is set aside."""
    return words_of(text).replace(" ", "")


def by_alias(aliases: dict[str, str]) -> dict[str, str]:
    """Turn {name: "alias, other alias"} round, into the name for each key. A name is its own alias."""
    return {key_of(alias): name for name, listed in aliases.items() for alias in (name, *listed.split(",")) if alias}


def quoted(text: str) -> str:
    """A cell as an error shows it: short, and harmless on a terminal."""
    return repr(text if len(text) <= 60 else text[:57] + "...")
