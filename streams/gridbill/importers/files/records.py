"""The objects of a JSON, JSON Lines or YAML file, with every scalar kept as it was written: `007` stays `007`."""

import json
import re
from collections.abc import Iterator
from itertools import chain
from typing import Any, TextIO, TypeAlias

import yaml

from gridbill.importers.cells.words import Typed
from gridbill.importers.files.decoding import Text
from gridbill.importers.files.sources import MIB, check_size
from gridbill.importers.files.tables import Cells, Table, as_texts
from gridbill.importers.report import Unreadable

Record: TypeAlias = dict[str, Any]
MAX_DOCUMENT_MIB = 32  # for what must be held whole: a YAML file, or one JSON object
MAX_FIELDS = 500
_FENCE = re.compile(r"^```\w*", re.MULTILINE)
_BETWEEN_OBJECTS = re.compile(r"(?:[\s,]+|//[^\r\n]*|```\w*)*")
_decode = json.JSONDecoder(parse_float=Typed, parse_int=Typed, parse_constant=str).raw_decode


class _Loader(yaml.SafeLoader):
    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        names = [name.value for name, _ in node.value]
        for index, (name, _) in enumerate(node.value):
            if name.value in names[:index]:
                raise yaml.MarkedYAMLError(problem=f"{name.value} is given twice", problem_mark=name.start_mark)
        return super().construct_mapping(node, deep)


for _tag, _kind in (("int", Typed), ("float", Typed), ("bool", str), ("timestamp", str)):
    _Loader.add_constructor(f"tag:yaml.org,2002:{_tag}", lambda _, node, kind=_kind: kind(node.value))  # type: ignore[misc]


def parse_yaml(content: str) -> list[Any]:
    """Each document that is not empty."""
    try:
        return [found for found in yaml.load_all(_FENCE.sub("", content), _Loader) if found is not None]
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        raise Unreadable(f"line {line} is not valid YAML: {error.problem}") from None
    except (yaml.YAMLError, RecursionError) as error:
        raise Unreadable(f"is not valid YAML: {' '.join(str(error).split())}") from None


def yaml_documents(text: Text) -> list[Any]:
    check_size(text.source.path.stat().st_size, MAX_DOCUMENT_MIB)
    with text.open() as file:
        return parse_yaml(file.read())


def yaml_records(text: Text) -> Iterator[Record]:
    for document in yaml_documents(text):
        for found in document if isinstance(document, list) else [document]:
            if not isinstance(found, dict):
                raise Unreadable("must be a list of rows, each written as `name: value` pairs")
            yield from _unwrapped({str(name): value for name, value in found.items()})


def json_records(text: Text) -> Iterator[Record]:
    with text.open() as file:
        for found in _objects(file):
            yield from _unwrapped(found)


def _unwrapped(record: Record) -> Iterator[Record]:
    """The rows of {"readings": [...]}, each with the fields that stand beside the list; or the record itself."""
    for name in ("readings", "contracts", "data"):
        rows = record.get(name)
        if isinstance(rows, list) and all(isinstance(row, dict) for row in rows):
            shared = {other: value for other, value in record.items() if other != name}
            yield from (shared | {str(field): value for field, value in row.items()} for row in rows)
            return
    yield record


def _objects(file: TextIO) -> Iterator[Record]:
    """Objects in arrays or one to a line, with no more of the file in memory than the next one needs."""
    buffer, at, depth, lines_before = "", 0, 0, 0
    while True:
        at = between.end() if (between := _BETWEEN_OBJECTS.match(buffer, at)) else at
        if buffer.startswith(("[", "]"), at):
            depth += 1 if buffer[at] == "[" else -1
            at += 1
            continue
        try:
            found, at = _decode(buffer, at)
        except RecursionError:
            raise Unreadable("is nested too deeply") from None
        except json.JSONDecodeError as error:
            cut_short = error.pos >= len(buffer) - 16 or error.msg.startswith("Unterminated")
            if cut_short and (more := file.read(max(MIB, len(buffer) - at))):
                check_size(len(buffer) - at, MAX_DOCUMENT_MIB, "has a JSON object")
                lines_before += buffer.count("\n", 0, at)
                buffer, at = buffer[at:] + more, 0
                continue
            if at < len(buffer):
                raise Unreadable(f"line {lines_before + error.lineno} is not valid JSON: {error.msg}") from None
            if depth:
                raise Unreadable("is not valid JSON: its brackets do not match; was it cut short?") from None
            return
        if not isinstance(found, dict):
            line = lines_before + buffer.count("\n", 0, at) + 1
            raise Unreadable(f"line {line} holds a bare value where a JSON object should be")
        yield found


class Records:
    """A file of records that can be gone through more than once."""

    def __init__(self, text: Text, syntax: str) -> None:
        self._text = text
        self._held = list(yaml_records(text)) if syntax == "YAML" else None
        self.form = f"{syntax} in {text.encoding_name}"

    def __iter__(self) -> Iterator[Record]:
        return json_records(self._text) if self._held is None else iter(self._held)

    def names(self) -> list[str]:
        names: Record = {}
        for record in self:
            names.update(record)
            if len(names) > MAX_FIELDS:
                raise Unreadable(f"has more than {MAX_FIELDS} different fields")
        return list(names)

    def as_table(self) -> Table:
        names = self.names()

        def rows() -> Iterator[Cells]:
            return chain([names], (as_texts(list(map(record.get, names))) for record in self))

        return Table(rows, self.form, of_records=True)
