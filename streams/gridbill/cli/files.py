"""What the commands that read files share: the reader's options, and loading with a report on standard error."""

import functools
import inspect
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

if TYPE_CHECKING:
    from gridbill.importers.options import Options
    from gridbill.importers.report import Report
    from gridbill.messages import Contract
    from gridbill.metering.month import ReadingSet


def _option(metavar: str, explanation: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=explanation, show_default=False)


@dataclass(frozen=True, kw_only=True)
class FileOptions:
    """Each field is an option of every command that reads meter files, and a key of the mapping file."""

    point: Annotated[str | None, _option("ID", "The point of files that do not name one.", "--point")] = None
    mapping: Annotated[Path | None, _option("FILE", "A YAML file that holds any of the options below.")] = None
    columns: Annotated[
        list[str] | None,
        _option("OURS=THEIRS", "What a column holds, by name or number: import_kwh=Usage. Repeatable.", "--column"),
    ] = None
    ignore: Annotated[
        list[str] | None, _option("TEXT", "Pass over titles, remarks and unknown columns with this text. Repeatable.")
    ] = None
    unit: Annotated[str | None, _option("kWh|kW|...", "The unit of values that have none.")] = None
    channel: Annotated[
        str | None, _option("NAME", "What unnamed values measure: import, export, inductive or capacitive.")
    ] = None
    stamp: Annotated[str | None, _option("start|end", "Which end of its interval a time marks.")] = None
    values: Annotated[
        str | None, _option("intervals|registers", "Whether values are each interval's own, or a register's states.")
    ] = None
    negative: Annotated[str | None, _option("import|export", "What negative numbers stand for.")] = None
    zero_state: Annotated[
        str | None, _option("start|placeholder", "A register's 0: a new meter's start, or a state that was not read.")
    ] = None
    interval_minutes: Annotated[int | None, _option("N", "The length of an interval. Default: from the times.")] = None
    time_zone: Annotated[
        str | None, _option("ZONE", "Of times with no offset: UTC, +01:00... Default: Europe/Bratislava.")
    ] = None
    multiplier: Annotated[str | None, _option("RATIO", "Multiply every value: 40, or 200/5.")] = None
    date_order: Annotated[str | None, _option("dmy|mdy", "How to read 01/02/2026.")] = None
    decimal_mark: Annotated[str | None, _option("comma|point", "How to read 1,234.")] = None
    encoding: Annotated[str | None, _option("NAME", "Of text that is not Unicode. Default: windows-1250.")] = None
    sheets: Annotated[list[str] | None, _option("NAME", "A workbook's sheet to read. Repeatable.", "--sheet")] = None
    statuses: Annotated[
        list[str] | None,
        _option("WORD=MEANING", "A status word as measured, estimated or missing. Repeatable.", "--status"),
    ] = None
    type_c: Annotated[
        bool, typer.Option("--type-c", help="The points are metered as type C: spread hourly or longer values.")
    ] = False


def with_file_options(command: Callable[..., None]) -> Callable[..., None]:
    """Show Typer each field of FileOptions as an option, and hand them to the command as `file_options`."""
    shared = inspect.signature(FileOptions).parameters
    own = [found for name, found in inspect.signature(command).parameters.items() if name != "file_options"]

    @functools.wraps(command)
    def gathered(**arguments: Any) -> None:
        file_options = FileOptions(**{name: arguments.pop(name) for name in shared})
        command(**arguments, file_options=file_options)

    signature = inspect.Signature([*own, *shared.values()])
    gathered.__signature__ = signature  # type: ignore[attr-defined]
    gathered.__annotations__ = {name: found.annotation for name, found in signature.parameters.items()}
    return gathered


def load_contracts(path: Path, file_options: FileOptions | None = None) -> "list[Contract]":
    """Of the options, those for columns, dates, decimals and the encoding apply to contracts too."""
    from gridbill.importers.contracts.contract_files import read_contracts
    from gridbill.settings.loading import load_settings
    from gridbill.settings.tariff_files import load_catalog

    decisions = load_catalog(load_settings().tariffs_dir).decisions
    return read_contracts(path, _checked(file_options or FileOptions()), decisions, on_report=_print)


def load_readings(
    paths: Sequence[Path],
    file_options: FileOptions,
    contracts: "Sequence[Contract]" = (),
    stored: "Mapping[str, Sequence[Contract]] | None" = None,
) -> "ReadingSet":
    """Later files go over earlier ones. Contract rows, given now or `stored` by point, say what is type C and when."""
    from gridbill.importers.meters.meter_files import read_meter_files

    options = _checked(file_options)
    with _progress() as on_progress:
        return read_meter_files(paths, options, contracts, stored=stored, on_report=_print, on_progress=on_progress)


def load_samples(paths: Sequence[Path], file_options: FileOptions) -> list[bytes]:
    from gridbill.feeds.sample_files import read_sample_files

    return read_sample_files(paths, _checked(file_options), _print)


def _checked(file_options: FileOptions) -> "Options":
    from gridbill.importers.options import options_from

    given = {name: value for name, value in asdict(file_options).items() if value is not None and value is not False}
    return options_from(given.pop("mapping", None), given)


def _print(report: "Report") -> None:
    print(*report.lines(), sep="\n", file=sys.stderr)


@contextmanager
def _progress() -> Iterator[Callable[[str, int], None]]:
    if not sys.stderr.isatty():
        yield lambda name, rows: None
        return
    from rich.console import Console
    from rich.text import Text

    with Console(stderr=True).status("Reading") as status:
        yield lambda name, rows: status.update(Text(f"{name}: {rows:,} readings so far"))
