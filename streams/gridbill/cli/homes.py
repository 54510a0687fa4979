"""Opens the installation that the settings name: the books, or Kafka."""

import asyncio
import functools
import logging
import sys
from collections.abc import Awaitable, Callable
from typing import TypeVar

from gridbill.home.protocol import Home
from gridbill.settings.loading import load_settings
from gridbill.settings.model import Settings
from gridbill.settings.rules import load_rulebook

_T = TypeVar("_T")


def open_home(settings: Settings) -> Home:
    """The caller closes it."""
    if settings.books:
        from gridbill.books.home import BooksHome

        is_new = not settings.books.exists()
        books = BooksHome(settings.books, functools.cache(lambda: load_rulebook(settings)))
        if is_new:  # Or the path is mistyped.
            print(f"Began new books in {settings.books.resolve()}.", file=sys.stderr)
        return books
    from gridbill.kafka.home import KafkaHome

    logging.getLogger("aiokafka").setLevel(logging.CRITICAL)
    return KafkaHome(settings)


def at_home(work: Callable[[Home], Awaitable[_T]], settings: Settings | None = None) -> _T:
    """Runs one command's work."""

    async def run() -> _T:
        home = open_home(settings or load_settings())
        try:
            return await work(home)
        finally:
            await home.close()

    return asyncio.run(run())
