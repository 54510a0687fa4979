"""Reads the settings: the environment over the file over the defaults."""

import codecs
import os
from pathlib import Path
from typing import Any

import yaml
from pydantic import ValidationError
from pydantic_settings import EnvSettingsSource, SettingsError

from gridbill.errors import UserError
from gridbill.settings.model import Settings

DEFAULT_FILE = Path("gridbill.yaml")


def load_settings() -> Settings:
    named = os.environ.get("GRIDBILL_CONFIG")
    path = Path(named) if named else DEFAULT_FILE
    from_file = _read(path) if named or path.exists() else {}
    try:
        return Settings(**_overlaid(from_file, EnvSettingsSource(Settings)()))
    except SettingsError as error:
        raise UserError(f"a GRIDBILL_ variable is not valid JSON: {error}") from None
    except ValidationError as error:
        raise UserError("; ".join(_located(path, found["loc"], found["msg"]) for found in error.errors())) from None


def _read(path: Path) -> dict[str, Any]:
    try:
        content = yaml.safe_load(_unicode(path)) or {}
    except OSError as error:
        raise UserError(f"{path}: cannot read the settings: {error.strerror}") from None
    except yaml.MarkedYAMLError as error:
        # The error's own text quotes the line, which may hold a secret.
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        raise UserError(f"{path}, line {line}: not valid YAML: {error.problem}") from None
    except (yaml.YAMLError, ValueError) as error:
        raise UserError(f"{path}: not valid YAML in UTF-8: {' '.join(str(error).split())}") from None
    if not isinstance(content, dict) or not all(isinstance(name, str) for name in content):
        raise UserError(f"{path}: settings are written as `name: value` lines")
    return _anchored(content, path.parent)


def _unicode(path: Path) -> bytes:
    """Another code page is not guessed: the issuer's name would go on every invoice misspelt."""
    content = path.read_bytes()
    try:
        content.decode("utf-16" if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise UserError(
            f"{path}, line {line}: is not UTF-8, but perhaps Windows-1250; save the file as UTF-8 "
            "(in Notepad: File, Save as, Encoding)"
        ) from None
    return content


def _anchored(content: dict[str, Any], folder: Path) -> dict[str, Any]:
    """A relative path in the file starts from the file's own folder."""
    anchored = dict(content)
    for name, value in content.items():
        if isinstance(value, dict):
            anchored[name] = _anchored(value, folder)
        elif isinstance(value, str) and (name == "books" or str(name).endswith(("_dir", "_file"))):
            anchored[name] = folder / value
    return anchored


def _overlaid(lower: dict[str, Any], upper: dict[str, Any]) -> dict[str, Any]:
    merged = dict(lower)
    for name, value in upper.items():
        below = merged.get(name)
        merged[name] = _overlaid(below, value) if isinstance(below, dict) and isinstance(value, dict) else value
    return merged


def _located(path: Path, location: tuple[int | str, ...], cause: str) -> str:
    variable = "GRIDBILL_" + "__".join(map(str, location)).upper()
    place = variable if variable in os.environ else f"{path}: {'.'.join(map(str, location))}"
    if location == ("kafka",):
        cause = "must be host:port, or several separated by commas"
    return (
        f"{place}: {cause.removeprefix('Value error, ').replace('Extra inputs are not permitted', 'no such setting')}"
    )
