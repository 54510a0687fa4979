"""gridbill current"""

from gridbill.cli.options import ByOption, WaitOption


def current(wait: WaitOption = 120, by: ByOption = None) -> None:
    """After a restore: declare that no issued document is missing, so that the setting `approval` holds again."""
    from gridbill.cli.answers import give

    give(wait, by, command="current")
    print("The installation counts as current.")
