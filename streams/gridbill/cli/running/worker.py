"""gridbill worker"""

import os
import sys

from gridbill.errors import UserError


def worker() -> None:
    """Turn readings into alerts and invoices. Start more workers to scale out."""
    import asyncio
    import logging

    from gridbill.agents.worker import run_worker
    from gridbill.kafka.clients import BROKER_TROUBLE
    from gridbill.monitoring.logs import set_up_logging
    from gridbill.settings.loading import load_settings
    from gridbill.settings.rules import load_rulebook

    settings = load_settings()
    rules = load_rulebook(settings)
    set_up_logging(settings.log_level)
    status = 1
    try:
        asyncio.new_event_loop().run_until_complete(run_worker(settings, rules))
        status = 0
    except UserError as error:
        print(f"gridbill: {error}", file=sys.stderr)
    except BROKER_TROUBLE as error:
        print(f"gridbill: Kafka at {settings.kafka} failed: {error!r}", file=sys.stderr)
    except Exception:
        logging.getLogger("gridbill").exception("the worker stops; a restart goes on from the last checkpoint")
    sys.stderr.flush()
    # Faust's threads can outlast any deadline, and nothing is left unsaved that a replay would not bring back.
    os._exit(status)
