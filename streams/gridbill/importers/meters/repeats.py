"""Finds a quarter-hour that one table gives twice, which mostly means that a column has been overlooked."""

from array import array
from collections import defaultdict

from gridbill.importers.meters.steps import Step
from gridbill.importers.report import Unreadable

_BLOCK = 96
_UNSEEN = -1  # no hash is ever -1


class Repeats:
    def __init__(self) -> None:
        self._seen: defaultdict[tuple[str, str, int], array[int]] = defaultdict(lambda: array("q", [_UNSEEN]) * _BLOCK)

    def is_new(self, step: Step) -> bool:
        """False if the step only repeats what is known. A different value for the same time is an error."""
        block, index = divmod(step.first, _BLOCK)
        is_new = False
        for channel, amount in step.amounts.items():
            seen, fingerprint = self._seen[step.point, channel, block], hash(amount)
            if seen[index] == _UNSEEN:
                seen[index], is_new = fingerprint, True
            elif seen[index] != fingerprint:
                raise Unreadable(
                    f"gives another {channel} value for a time that {step.point} already has; if the table holds "
                    "several points, name their column with --column point=NAME, and put corrections in a later file"
                )
        return is_new
