"""gridbill tariffs"""

import sys
from collections.abc import Iterator
from datetime import date, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from gridbill.errors import UserError

if TYPE_CHECKING:
    from gridbill.tariffs.catalog import Catalog, Decision

app = typer.Typer(help="List and show the price decisions, or check your own file.", rich_markup_mode=None)


@app.callback(invoke_without_command=True)
def _default(context: typer.Context) -> None:
    if context.invoked_subcommand is None:
        list_decisions()


@app.command("list")
def list_decisions() -> None:
    """The known decisions: the shipped ones and those in tariffs_dir."""
    from gridbill.settings.tariff_files import AMENDMENT_ADVICE, decision_warnings

    catalog, today = _catalog(), _today()
    rows = [
        (
            each.operator,
            each.number if each.number != each.amends else f"{each.number}, changed",
            str(each.first_day),
            str(each.last_day),
            _state(each, catalog),
            ", ".join(each.rates),
        )
        for each in catalog.decisions
    ]
    _print_table(("Operator", "Decision", "From", "To", "Today", "Rates"), rows, wrapped="Rates")
    print(f"\n{AMENDMENT_ADVICE}")
    running = [operator for operator in catalog.expiries() if catalog.in_force(operator, today)]
    for warning in decision_warnings(catalog, running, today):
        print(f"warning: {warning}", file=sys.stderr)


@app.command()
def show(
    operator: Annotated[str, typer.Argument(help="As contracts name it.")],
    rate: Annotated[str | None, typer.Argument(help="Only this rate.")] = None,
    on: Annotated[
        datetime | None,
        typer.Option(
            formats=["%Y-%m-%d"], metavar="YYYY-MM-DD", help="The one in force then. Default: today's, or the latest."
        ),
    ] = None,
    as_yaml: Annotated[bool, typer.Option("--yaml", help="The file itself, to start your own from.")] = False,
) -> None:
    """A decision's prices and rules, each with its clause."""
    catalog = _catalog()
    decision = _chosen(catalog, operator, on.date() if on else None)
    if as_yaml:
        sys.stdout.buffer.write(catalog.sources[catalog.files[decision]].encode())
        return
    if rate is not None and rate not in decision.rates:
        raise UserError(f"decision {decision.number} has no rate {rate}; it has {', '.join(decision.rates)}")
    print(f"{decision.name}, decision {decision.number}, {decision.first_day} to {decision.last_day}")
    if decision.amends:
        print(f"It is {decision.amends} with the changes of {catalog.files[decision]}.")
    print("Euros before VAT; prices of power are for one month.")
    for name, each in decision.rates.items():
        if rate in (None, name):
            print(f"\nRate {name}: {each.title} ({each.level})")
            _print_rules(each.model_dump(exclude_unset=True, exclude_none=True, exclude={"title", "level", "use"}))
    general = decision.model_dump(exclude_unset=True, exclude={"rates"})
    print("\nFor all rates")
    _print_rules({name: part for name, part in general.items() if isinstance(part, dict)})


@app.command()
def check(files: Annotated[list[Path], typer.Argument(help="Decision files, or folders of them.")]) -> None:
    """Check your own decision files, and list what each changes. Errors name the line."""
    from gridbill.settings.tariff_files import catalog_with, changes_by, decision_files, decision_in, hiding_warnings

    paths = [each for path in files for each in (decision_files(path) if path.is_dir() else [path])]
    if not paths:
        raise UserError(f"{files[0]}: holds no .yaml file")
    catalog = catalog_with([*paths, *_files_amended_by(paths)])
    for path in paths:
        each = decision_in(path, catalog)
        days, rates = f"{each.first_day} to {each.last_day}", ", ".join(each.rates)
        print(f"{path}: valid: {each.operator} {each.number}, {days}, rates {rates}")
        for change in changes_by(each, catalog):
            print(f"  {change}")
    for warning in hiding_warnings(catalog):
        print(f"warning: {warning}", file=sys.stderr)


def _files_amended_by(paths: list[Path]) -> list[Path]:
    """An amendment may rest on the files in tariffs_dir. One with the name of a checked file is its older version."""
    from gridbill.settings.loading import load_settings
    from gridbill.settings.tariff_files import decision_files, is_amendment

    folder = load_settings().tariffs_dir if any(map(is_amendment, paths)) else None
    names = {path.name for path in paths}
    return [path for path in decision_files(folder) if path.name not in names] if folder else []


def _catalog() -> "Catalog":
    from gridbill.settings.loading import load_settings
    from gridbill.settings.tariff_files import load_catalog

    return load_catalog(load_settings().tariffs_dir)


def _today() -> date:
    from gridbill.metering.calendar import ZONE

    return datetime.now(ZONE).date()


def _state(decision: "Decision", catalog: "Catalog") -> str:
    today = _today()
    if catalog.in_force(decision.operator, today) is decision:
        return "in force"
    return "to come" if today < decision.first_day else "expired" if today > decision.last_day else "replaced"


def _chosen(catalog: "Catalog", operator: str, day: date | None) -> "Decision":
    own = [decision for decision in catalog.decisions if decision.operator == operator]
    if not own:
        raise UserError(f"no decision of {operator} is known; the operators are {', '.join(catalog.expiries())}")
    decision = catalog.in_force(operator, day or _today())
    if decision is None and day:
        raise UserError(f"no decision of {operator} is in force on {day}")
    return decision or own[-1]


def _print_rules(parts: dict[str, Any]) -> None:
    _print_table(("Rule", "Terms", "Clause"), list(_rule_rows(parts)), wrapped="Terms")


def _rule_rows(parts: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, str, str]]:
    """A row for each cited part, named as the file names it."""
    for name, part in parts.items():
        if not isinstance(part, dict):
            yield prefix + name, _shown(part), ""
        elif "clause" in part:
            terms = {field: value for field, value in part.items() if field != "clause"}
            yield prefix + name, _shown(terms), part["clause"]
        else:
            yield from _rule_rows(part, f"{prefix}{name}.")


def _shown(value: Any) -> str:
    if isinstance(value, dict):
        pairs = (
            (name, f"({_shown(inner)})" if isinstance(inner, dict) else _shown(inner)) for name, inner in value.items()
        )
        return "; ".join(f"{name}: {text}" for name, text in pairs)
    if isinstance(value, tuple | frozenset | set):
        texts = [f"({_shown(item)})" if isinstance(item, dict) else _shown(item) for item in value]
        return ", ".join(texts if isinstance(value, tuple) else sorted(texts))
    return "-" if value is None else str(value).lower() if isinstance(value, bool) else str(value)


def _print_table(headers: tuple[str, ...], rows: list[Any], *, wrapped: str) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
    for header in headers:
        table.add_column(header, no_wrap=header != wrapped, overflow="fold")
    for row in rows:
        table.add_row(*map(Text, row))
    Console(width=None if sys.stdout.isatty() else 120).print(table)
