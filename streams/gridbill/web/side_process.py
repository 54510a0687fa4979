"""Runs slow work in another process, so that alerts go on meanwhile. A thread would hold the interpreter's lock."""

import asyncio
import multiprocessing
import os
import signal
import traceback
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from multiprocessing.process import BaseProcess
from typing import Any, TypeVar, cast

from gridbill.errors import UserError
from gridbill.web.problems import FaultError, UnavailableError
from gridbill.wording.phrases import Wording

_IDLE_S = 120
_MAX_WAITING = 20
_BUSY = Wording("Many files are being worked on just now.", "Práve sa spracúva veľa súborov.")
_TOO_SLOW = Wording(
    "The work took over {minutes} min and was stopped.", "Spracovanie trvalo vyše {minutes} min a bolo zastavené."
)
_DIED = Wording(
    "The work broke off, perhaps for lack of memory.", "Spracovanie sa prerušilo, možno pre nedostatok pamäte."
)
_T = TypeVar("_T")


class SideProcess:
    """One job at a time. It starts at the first, as Windows starts processes, and ends when idle or orphaned."""

    def __init__(self, timeout_s: float) -> None:
        self._timeout_s = timeout_s
        self._thread = ThreadPoolExecutor(1, "side-process")  # The only one that uses the pipe.
        self._running: tuple[BaseProcess, Any] | None = None
        self._waiting = 0
        self._idle: asyncio.TimerHandle | None = None
        self._closed = False

    async def run(self, job: Callable[[], _T]) -> _T:
        """`job` and its result are pickled. A UserError that it raises is raised here."""
        if self._waiting >= _MAX_WAITING:
            raise UnavailableError(_BUSY())
        loop = asyncio.get_running_loop()
        self._waiting += 1
        try:
            return await loop.run_in_executor(self._thread, self._exchange, job)
        finally:
            self._waiting -= 1
            if self._idle:
                self._idle.cancel()
            if not self._closed:
                self._idle = loop.call_later(_IDLE_S, self._thread.submit, self._stop)

    async def close(self) -> None:
        self._closed = True
        if self._idle:
            self._idle.cancel()
        if running := self._running:
            running[0].kill()
        await asyncio.get_running_loop().run_in_executor(self._thread, self._stop)
        self._thread.shutdown(wait=False)

    def _exchange(self, job: Callable[[], _T]) -> _T:
        if self._running and not self._running[0].is_alive():
            self._stop()
        _, pipe = self._running = self._running or _start()
        try:
            if self._closed:
                raise EOFError
            pipe.send(job)
            if not pipe.poll(self._timeout_s):
                self._stop()
                raise FaultError(_TOO_SLOW(minutes=round(self._timeout_s / 60)))
            result, error = pipe.recv()
        except (EOFError, OSError):
            self._stop()
            raise FaultError(_DIED()) from None
        if error:
            raise error
        return cast(_T, result)

    def _stop(self) -> None:
        if self._running:
            (process, pipe), self._running = self._running, None
            process.kill()
            process.join()
            pipe.close()


def _start() -> tuple[BaseProcess, Any]:
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe()
    process = context.Process(target=_serve, args=(theirs,), daemon=True)
    process.start()
    theirs.close()
    return process, ours


def _serve(pipe: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the worker too, which ends this.
    if hasattr(os, "nice"):
        os.nice(5)
    with suppress(EOFError, OSError):
        while True:
            pipe.send(_outcome(pipe.recv()))


def _outcome(job: Callable[[], object]) -> tuple[object, Exception | None]:
    try:
        return job(), None
    except UserError as error:
        return None, error
    except Exception:
        return None, RuntimeError(traceback.format_exc())
