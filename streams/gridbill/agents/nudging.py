"""Which partition may get on with its due work, such as closing months."""

import math
import time

_QUIET_S = 1.0
_LOST_S = 2.0  # Its partition may have failed, or moved to another worker.


class Nudging:
    """All at once when the input is quiet. Otherwise one at a time, so that an alert waits behind one portion only."""

    def __init__(self) -> None:
        self._input_s = -math.inf
        self._sent_s: dict[int, float] = {}

    def saw_input(self) -> None:
        self._input_s = time.monotonic()

    def take_turn(self, partition: int) -> bool:
        now_s = time.monotonic()
        under_way = {number for number, sent_s in self._sent_s.items() if now_s - sent_s < _LOST_S}
        if partition in under_way or (under_way and now_s - self._input_s < _QUIET_S):
            return False
        self._sent_s[partition] = now_s
        return True

    def end_turn(self, partition: int) -> None:
        self._sent_s.pop(partition, None)
