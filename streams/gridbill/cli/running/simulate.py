"""gridbill simulate"""

from pathlib import Path
from typing import Annotated

import typer


def simulate(
    tariffs_out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Only write the decision file that the workers need for it.")
    ] = None,
) -> None:
    """Feed the demo's made-up park to your broker, for ever. Never on a cluster that bills real customers."""
    import signal
    import sys

    from gridbill.demo.feed import simulate_site
    from gridbill.demo.park import Park
    from gridbill.kafka.clients import run_client
    from gridbill.settings.loading import load_settings

    park = Park.shipped()
    if tariffs_out:
        park.write_decision(tariffs_out)
        return
    settings = load_settings()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    print(f"Sending {len(park.points)} made-up points to {settings.kafka}.", file=sys.stderr)
    run_client(settings, simulate_site(settings, park))
