"""gridbill worker"""

import os
import sys
from typing import TYPE_CHECKING, NoReturn

from gridbill.cli.posix import require_posix
from gridbill.errors import UserError

if TYPE_CHECKING:
    from gridbill.invoicing.rulebook import Rulebook
    from gridbill.settings.model import Settings


def worker() -> None:
    """Raise alerts, close months by the clock, and serve the pages. On Kafka, start more workers to scale out."""
    import asyncio
    import logging

    from gridbill.documents.parties import issuer_warnings
    from gridbill.monitoring.logs import set_up_logging
    from gridbill.settings.loading import load_settings
    from gridbill.settings.rules import load_rulebook

    settings = load_settings()
    rules = load_rulebook(settings)
    set_up_logging(settings.log_level)
    for warning in issuer_warnings(rules.issuer) if rules.issuer else ():
        logging.getLogger("gridbill").warning(warning)
    if settings.books is None:
        _run_on_kafka(settings, rules)
    from gridbill.books.worker import run_worker

    # aiomqtt watches its socket, which Windows' default loop cannot.
    with asyncio.Runner(loop_factory=asyncio.SelectorEventLoop if settings.mqtt.is_used else None) as runner:
        runner.run(run_worker(settings, settings.books, rules))


def _run_on_kafka(settings: "Settings", rules: "Rulebook") -> NoReturn:
    require_posix("a worker on Kafka", "faust", "fcntl")
    import asyncio
    import logging

    from gridbill.agents.worker import run_worker
    from gridbill.kafka.clients import BROKER_TROUBLE, failure_text

    status = 1
    try:
        asyncio.new_event_loop().run_until_complete(run_worker(settings, rules))
        status = 0
    except UserError as error:
        print(f"gridbill: {error}", file=sys.stderr)
    except BROKER_TROUBLE as error:
        print(f"gridbill: {failure_text(settings, error)}", file=sys.stderr)
    except Exception:
        logging.getLogger("gridbill").exception("the worker stops; a restart goes on from the last checkpoint")
    sys.stderr.flush()
    # Faust's threads can outlast any deadline, and nothing is left unsaved that a replay would not bring back.
    os._exit(status)
