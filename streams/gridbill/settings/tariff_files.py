"""Finds the decision files: the shipped ones and the operator's own."""

from collections.abc import Iterable
from datetime import date, timedelta
from functools import cache
from pathlib import Path

from gridbill.settings.shipped import shipped_config
from gridbill.tariffs.amendments import differences
from gridbill.tariffs.catalog import Catalog, Decision, TariffError
from gridbill.tariffs.parsing import parse_file

WARNING_DAYS = 90
AMENDMENT_ADVICE = (
    "Prices change by amending decisions, usually on 1 January, and a shipped decision may have been superseded. "
    "Check for one at urso.gov.sk, and add it as a short file with `amends`."
)
_DIFFERENCES_NAMED = 3


def load_catalog(tariffs_dir: Path | None) -> Catalog:
    """A file in `tariffs_dir` replaces a shipped one with the same operator and decision number."""
    return catalog_with(decision_files(tariffs_dir) if tariffs_dir else [])


def catalog_with(own_files: Iterable[Path]) -> Catalog:
    own = {path: _read(path) for path in own_files}
    replaced = {_identity(str(path), text) for path, text in own.items()}
    sources = {name: text for name, text in _shipped().items() if _identity(name, text) not in replaced}
    for path, text in own.items():
        # Names leave out the folder, so that workers with the same files in different places have the same catalog.
        name = path.name
        while name in sources:
            name = f"own/{name}"
        sources[name] = text
    return Catalog(sources)


def decision_files(folder: Path) -> list[Path]:
    try:
        paths = sorted(folder.iterdir())
    except OSError as error:
        raise TariffError(f"{folder}: cannot read the folder of decisions: {error.strerror}") from None
    return [path for path in paths if path.suffix.lower() in (".yaml", ".yml") and not path.name.startswith(".")]


def is_amendment(path: Path) -> bool:
    return _identity(str(path), _read(path)) is None


def decision_in(path: Path, catalog: Catalog) -> Decision:
    """The one that this file gave the catalog."""
    text = _read(path)
    return next(decision for decision, name in catalog.files.items() if catalog.sources[name] == text)


def decision_warnings(catalog: Catalog, operators: Iterable[str], today: date) -> list[str]:
    """Shipped decisions that a user's file hides, and those of these operators that are about to end."""
    return [*hiding_warnings(catalog), *expiry_warnings(catalog, operators, today)]


def hiding_warnings(catalog: Catalog) -> list[str]:
    """One sentence for each own file that has taken a shipped decision's place, and differs from it."""
    warnings = []
    for own in catalog.decisions:
        hidden = _shipped_twin(own)
        if hidden and not own.amends and (effects := _effects_of_hiding(hidden, own, catalog)):
            warnings.append(
                f"{catalog.files[own]} hides the shipped decision {hidden.number}, as it has the same number: "
                f"{'; '.join(effects)}. To change prices from some day on, write a short file with `amends` instead"
            )
    return warnings


def _effects_of_hiding(hidden: Decision, own: Decision, catalog: Catalog) -> list[str]:
    periods = catalog.periods(hidden.operator, hidden.first_day, hidden.last_day)
    effects = [f"no decision is left from {first} to {last}" for first, last, decision in periods if not decision]
    if own.last_day > hidden.last_day or own.first_day < hidden.first_day:
        effects.append(f"it runs from {own.first_day} to {own.last_day}")
    changed = differences(hidden, own)
    effects += changed[:_DIFFERENCES_NAMED]
    if more := changed[_DIFFERENCES_NAMED:]:
        effects.append(f"and {len(more)} more, which `gridbill tariffs check` lists")
    return effects


def changes_by(decision: Decision, catalog: Catalog) -> list[str]:
    """What a file changes in the decision that it amends or hides."""
    base = catalog.bases.get(decision) or _shipped_twin(decision)
    return differences(base, decision) if base else []


def expiry_warnings(catalog: Catalog, operators: Iterable[str], today: date) -> list[str]:
    """One sentence for each operator that lacks a decision on some day from today to 90 days ahead."""
    warnings = []
    for operator in sorted(set(operators)):
        periods = catalog.periods(operator, today, today + timedelta(days=WARNING_DAYS))
        gap = next((first_day for first_day, _, decision in periods if decision is None), None)
        if gap is None:
            continue
        ended = [each for each in catalog.decisions if each.operator == operator and each.last_day < gap]
        if last := max(ended, key=lambda decision: decision.last_day, default=None):
            state = f"decision {last.number} {'expired' if last.last_day < today else 'expires'} on {last.last_day}"
        else:
            state = "no decision is in force"
        warnings.append(f"{operator}: {state}; months without one are held until its file is in tariffs_dir")
    return warnings


@cache
def _shipped() -> dict[str, str]:
    return {path.name: _read(path) for path in decision_files(shipped_config() / "tariffs")}


def _identity(name: str, text: str) -> tuple[str, str] | None:
    """An amendment replaces nothing."""
    parsed = parse_file(name, text)
    return (parsed.operator, parsed.number) if isinstance(parsed, Decision) else None


def _shipped_twin(decision: Decision) -> Decision | None:
    shipped = Catalog(_shipped()).decisions
    return next(
        (each for each in shipped if (each.operator, each.number) == (decision.operator, decision.number)), None
    )


def _read(path: Path) -> str:
    try:
        return path.read_text(encoding="utf-8-sig")
    except OSError as error:
        raise TariffError(f"{path}: cannot read the decision: {error.strerror}") from None
    except UnicodeDecodeError as error:
        line = error.object[: error.start].count(b"\n") + 1
        raise TariffError(f"{path}, line {line}: not UTF-8; save the file in that encoding") from None
