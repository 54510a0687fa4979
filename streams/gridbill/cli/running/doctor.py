"""gridbill doctor"""

import typer


def doctor() -> None:
    """Check the settings, issuer, taxes, decisions, the books or Kafka, and mail. It changes nothing.

    Each finding says how to mend it. The exit code is 1 if there is a fault, and 0 with warnings alone.
    """
    import asyncio
    from collections import Counter

    from gridbill import clock
    from gridbill.doctor.run import diagnoses
    from gridbill.metering.calendar import local_time
    from gridbill.wording.english import counted

    grades: Counter[str] = Counter()

    async def report() -> None:
        async for subject, found in diagnoses(local_time(clock.now_ms()).date()):
            for each in found:
                grades[each.grade] += 1
                print(f"{each.grade:8}{subject}: {each}".replace("\n", "\n" + " " * 8), flush=True)

    asyncio.run(report())
    print(f"{counted(grades['fault'], 'fault')}, {counted(grades['warning'], 'warning')}.")
    raise typer.Exit(1 if grades["fault"] else 0)
