"""A decision file's text into a Decision, with exact numbers and errors that name the line."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal, InvalidOperation
from functools import lru_cache
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import yaml
from pydantic import ValidationError
from yaml.constructor import ConstructorError

from gridbill.errors import UserError
from gridbill.tariffs.amendments import Amendment, amended
from gridbill.tariffs.decision import Decision

if TYPE_CHECKING:
    from yaml import SafeLoader as _FastLoader
else:
    _FastLoader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)

MAX_ERRORS = 10
_CAUSES = {"extra_forbidden": "no such field", "missing": "is required"}
_LOCAL_NUMBER = re.compile(r"[0-9][0-9.\s]*(,[0-9]+)?\s*(€|%|EUR)?")
_Fault = tuple[Sequence[str | int], str]


class TariffError(UserError):
    """A decision file cannot be used."""


class _Loader(_FastLoader):
    """Numbers as they are written: 0.10 is not a binary float, and 010 is not octal."""

    def number(self, node: yaml.ScalarNode) -> Decimal | int:
        try:
            return int(node.value) if node.tag.endswith("int") else Decimal(node.value)
        except (ValueError, InvalidOperation):
            raise ConstructorError(None, None, f"{node.value} is not a decimal number", node.start_mark) from None

    def day(self, node: yaml.ScalarNode) -> Any:
        try:
            return self.construct_yaml_timestamp(node)
        except (ValueError, AttributeError):
            raise ConstructorError(None, None, f"{node.value} is not a date", node.start_mark) from None


_Loader.add_constructor("tag:yaml.org,2002:int", _Loader.number)
_Loader.add_constructor("tag:yaml.org,2002:float", _Loader.number)
_Loader.add_constructor("tag:yaml.org,2002:timestamp", _Loader.day)


@lru_cache(maxsize=128)
def parse_file(file_name: str, text: str) -> Decision | Amendment:
    root, content = _load(file_name, text)
    if "amends" not in content:
        return _decision(file_name, root, content)
    for key, value in (pair for mapping in _mappings(root, set()) for pair in mapping.value):
        if value.value == "":  # YAML reads it as null, which would take a charge away.
            cause = "has no value; leave the line out, or write null to take the part away"
            raise TariffError(f"{file_name}, line {key.start_mark.line + 1}: {key.value}: {cause}")
    try:
        return Amendment.model_validate(content)
    except ValidationError as error:
        raise _error(file_name, root, _faults(error)) from None


@lru_cache(maxsize=128)
def parse_amendment(file_name: str, text: str, base: Decision) -> Decision:
    root, changes = _load(file_name, text)
    return _decision(file_name, root, amended(base, changes))


def fault_in(file_name: str, text: str, field: str, cause: str) -> TariffError:
    return _error(file_name, _load(file_name, text)[0], [((field,), cause)])


def _decision(file_name: str, root: yaml.Node, content: Any) -> Decision:
    try:
        decision = Decision.model_validate(content)
    except ValidationError as error:
        raise _error(file_name, root, _faults(error)) from None
    if faults := decision.contradictions():
        raise _error(file_name, root, faults)
    return decision


def _faults(error: ValidationError) -> list[_Fault]:
    faults: list[_Fault] = []
    for found in error.errors():
        cause = _CAUSES.get(found["type"], found["msg"].removeprefix("Value error, "))
        if found["type"] == "decimal_parsing" and _LOCAL_NUMBER.fullmatch(written := found["input"]):
            cause = _number_advice(written)
        elif found["type"] == "date_from_datetime_parsing":
            cause = "write a date as 2027-01-31"
        faults.append((found["loc"], cause))
    return faults


def _number_advice(written: str) -> str:
    digits = re.sub("[^0-9,]" if "," in written else "[^0-9.]", "", written).replace(",", ".")
    return f"write {written} as {digits}, with a decimal point and nothing but digits"


def _error(file_name: str, root: yaml.Node, faults: Sequence[_Fault]) -> TariffError:
    # Rates that share a part through an anchor repeat its fault: report each line's once.
    messages: dict[tuple[int, str, str], str] = {}
    for path, cause in faults:
        line = _line_of(root, path)
        message = f"{file_name}, line {line}: {'.'.join(map(str, path))}: {cause}"
        messages.setdefault((line, str(path[-1:]), cause), message)
    return TariffError("\n".join([messages[key] for key in sorted(messages)][:MAX_ERRORS]))


def _load(file_name: str, text: str) -> tuple[yaml.Node, Any]:
    try:
        loader = _Loader(text)
        root = loader.get_single_node()
        if not isinstance(root, yaml.MappingNode):
            raise TariffError(f"{file_name}, line 1: a decision is written as `name: value` lines")
        for mapping in _mappings(root, set()):
            _refuse_decimal_commas(file_name, mapping)
            _refuse_repeated_keys(mapping)
        return root, loader.construct_document(root)
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        raise TariffError(f"{file_name}, line {line}: not valid YAML: {error.problem}") from None
    except yaml.reader.ReaderError as error:
        line = text.encode()[: error.position].count(b"\n") + 1
        raise TariffError(f"{file_name}, line {line}: not valid YAML: {error.reason}") from None


def _mappings(node: yaml.Node, visited: set[int]) -> Iterator[yaml.MappingNode]:
    if isinstance(node, yaml.ScalarNode) or id(node) in visited:
        return
    visited.add(id(node))
    if isinstance(node, yaml.MappingNode):
        yield node
    for child in node.value:
        yield from _mappings(child[1] if isinstance(node, yaml.MappingNode) else child, visited)


def _refuse_repeated_keys(mapping: yaml.MappingNode) -> None:
    """PyYAML would silently keep the last of two prices."""
    names = set()
    for key, _ in mapping.value:
        if (name := str(key.value)) in names:
            raise ConstructorError(None, None, f"{name} is given twice", key.start_mark)
        names.add(name)


def _refuse_decimal_commas(file_name: str, mapping: yaml.MappingNode) -> None:
    """Between braces, YAML reads `eur: 59,10` as `eur: 59` and a field named 10."""
    for (key, value), (next_key, next_value) in pairwise(mapping.value):
        written = f"{value.value or key.value},{next_key.value}"
        # A space after the comma makes it a separator.
        adjoining = (value if value.value else key).end_mark.index + 1 == next_key.start_mark.index
        if adjoining and "" in (value.value, next_value.value) and _LOCAL_NUMBER.fullmatch(written):
            field = f"{key.value}: " if value.value else ""
            raise TariffError(f"{file_name}, line {key.start_mark.line + 1}: {field}{_number_advice(written)}")


def _line_of(node: yaml.Node, path: Sequence[str | int]) -> int:
    """The line of the deepest step of the path that the file has. Steps that are pydantic's own are passed over."""
    line: int = node.start_mark.line
    for step in path:
        if isinstance(node, yaml.MappingNode):
            # Of a merged key and the mapping's own, the own one comes last.
            if pairs := [(key, value) for key, value in node.value if key.value == str(step)]:
                key, node = pairs[-1]
                line = key.start_mark.line
        elif isinstance(node, yaml.SequenceNode) and isinstance(step, int) and step < len(node.value):
            node = node.value[step]
            line = node.start_mark.line
    return line + 1
