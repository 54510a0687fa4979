"""The wall clock. The core never reads it: there, time comes in with the records."""

import time


def now_ms() -> int:
    return time.time_ns() // 1_000_000
