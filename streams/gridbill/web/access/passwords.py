"""Checks clerks' passwords, and limits how fast they can be guessed."""

import asyncio
import logging
import math
import secrets
import time
from collections import deque
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import NamedTuple

from gridbill.errors import UserError
from gridbill.settings.clerks import MAX_NAME_LENGTH, Clerk, name_key, new_clerk, read_clerks
from gridbill.web.problems import SignInError, TooManyError
from gridbill.wording.phrases import Wording

WINDOW_S = 600
ATTEMPTS_PER_NAME = 5
ATTEMPTS_PER_ADDRESS = 30
# One at a time: each check takes 64 MiB and a core.
_CHECKER = ThreadPoolExecutor(1, "passwords")
_WRONG = Wording("The name or the password is wrong.", "Meno alebo heslo nie je správne.")
_TOO_MANY = Wording(
    "Too many wrong attempts. Try again in {minutes} min.", "Priveľa nesprávnych pokusov. Skúste to o {minutes} min."
)
log = logging.getLogger(__name__)


class _Attempt(NamedTuple):
    at_s: float
    address: str
    name: str | None


class Attempts:
    """The failed and the unfinished ones of the last minutes."""

    def __init__(self) -> None:
        self._recent: deque[_Attempt] = deque()

    @contextmanager
    def counted(self, address: str, name: str | None) -> Iterator[None]:
        """It counts from its start, so that a burst gains nothing, and stops counting if it succeeds."""
        attempt = _Attempt(time.monotonic(), address, name)
        while self._recent and self._recent[0].at_s <= attempt.at_s - WINDOW_S:
            self._recent.popleft()
        by_address = [each for each in self._recent if each.address == address]
        by_name = [each for each in self._recent if name is not None and each.name == name]
        for earlier, most in ((by_address, ATTEMPTS_PER_ADDRESS), (by_name, ATTEMPTS_PER_NAME)):
            if len(earlier) >= most:
                raise TooManyError(_TOO_MANY(minutes=math.ceil((earlier[0].at_s + WINDOW_S - attempt.at_s) / 60)))
        self._recent.append(attempt)
        yield
        if attempt in self._recent:
            self._recent.remove(attempt)


class Clerks:
    """The file is read at each use, so that a change in it holds at once."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._fault = ""

    def current(self) -> dict[str, Clerk]:
        try:
            clerks, self._fault = read_clerks(self._path), ""
        except UserError as error:
            if str(error) != self._fault:
                log.error("no clerk can sign in: %s", error)
            clerks, self._fault = {}, str(error)
        return clerks

    async def checked(self, name: str, password: str, address: str, attempts: Attempts) -> Clerk:
        key = name_key(name)
        with attempts.counted(address, key[:MAX_NAME_LENGTH]):
            clerk = self.current().get(key)
            matches = await asyncio.get_running_loop().run_in_executor(_CHECKER, _matches, clerk, password)
            if clerk is None or not matches:
                # An unknown name may be a password in the wrong field.
                log.warning("a sign-in as %s from %s failed", clerk.name if clerk else "an unknown clerk", address)
                raise SignInError(_WRONG())
        return clerk


def _matches(clerk: Clerk | None, password: str) -> bool:
    """An unknown name takes as long as a known one."""
    return (clerk or _nobody()).has_password(password)


@cache
def _nobody() -> Clerk:
    return new_clerk("nobody", secrets.token_urlsafe())
