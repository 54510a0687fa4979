"""The file of those who may change things from the pages: a line `name: hash` for each."""

import os
import unicodedata
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError

from gridbill.errors import UserError
from gridbill.settings.loading import DEFAULT_FILE
from gridbill.settings.web import Web

MIN_PASSWORD_LENGTH = 12
MAX_NAME_LENGTH = 64
_DEFAULT_NAME = "gridbill-clerks.txt"


class Clerk(NamedTuple):
    name: str
    password_hash: str

    def has_password(self, password: str) -> bool:
        """Slow on purpose: keep it off the event loop."""
        try:
            return PasswordHasher().verify(self.password_hash, _normal(password))
        except (VerificationError, InvalidHashError):
            return False


def new_clerk(name: str, password: str) -> Clerk:
    name = name.strip()
    if not (0 < len(name) <= MAX_NAME_LENGTH and name.isprintable()) or name.startswith("#"):
        raise UserError(f"a name has 1 to {MAX_NAME_LENGTH} printable characters, and does not start with #")
    if len(password) < MIN_PASSWORD_LENGTH:
        raise UserError(f"the password must have at least {MIN_PASSWORD_LENGTH} characters; a few words do well")
    return Clerk(name, PasswordHasher().hash(_normal(password)))


def name_key(name: str) -> str:
    """Names that differ only in case are one clerk's."""
    return _normal(name).strip().casefold()


def clerks_path(web: Web) -> Path:
    return web.clerks_file or Path(os.environ.get("GRIDBILL_CONFIG") or DEFAULT_FILE).parent / _DEFAULT_NAME


def read_clerks(path: Path) -> dict[str, Clerk]:
    """By `name_key`. With no file there are none."""
    try:
        lines = path.read_text(encoding="utf-8-sig").splitlines()
    except FileNotFoundError:
        return {}
    except OSError as error:
        raise UserError(f"{path}: cannot read the clerks: {error.strerror}") from None
    except UnicodeDecodeError:
        raise UserError(f"{path}: the clerks' file is not UTF-8 text") from None
    clerks = {}
    for number, line in enumerate(lines, 1):
        if line.strip() and not line.startswith("#"):
            name, _, password_hash = (part.strip() for part in line.rpartition(":"))
            if not (name and password_hash.startswith("$argon2") and password_hash.isascii()):
                raise UserError(f"{path}, line {number}: is not `name: hash`; `gridbill clerk add` writes such lines")
            clerks[name_key(name)] = Clerk(name, password_hash)
    return clerks


def write_clerks(path: Path, clerks: Iterable[Clerk]) -> None:
    """Whole or not at all, since a running worker reads it. A new file is for its owner's eyes only."""
    unfinished = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        unfinished.touch(0o600)
        unfinished.write_text("".join(f"{name}: {digest}\n" for name, digest in clerks), encoding="utf-8")
        if path.exists():
            unfinished.chmod(path.stat().st_mode)
        unfinished.replace(path)
    except OSError as error:
        raise UserError(f"{path}: cannot write the clerks: {error.strerror}") from None


def _normal(text: str) -> str:
    """Keyboards differ in whether `č` is one character or two."""
    return unicodedata.normalize("NFC", text)
