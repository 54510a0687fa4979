"""Where the running quarter-hour is heading, and when that is sure enough to say."""

from dataclasses import dataclass

from gridbill.metering.calendar import QUARTER_MS
from gridbill.metering.cells import MICRO
from gridbill.sampling.counting import CLOSE_MS, mean_kw
from gridbill.stored.feed import Run

_MINUTE_MS = 60_000
_EARLIEST_MS = 3 * _MINUTE_MS
_DECIDING_MS, _LAST_CALL_MS = 9 * _MINUTE_MS, 10 * _MINUTE_MS  # five minutes' notice
_MARGIN_A_MINUTE = 0.02  # of the limit, for each minute by which a warning is early
_NEAR = 0.97  # of the limit
# A load that swings by this share of the limit gets no surer with waiting, so it is judged sooner and more widely.
_RESTLESS, _RESTLESS_NEAR, _RESTLESS_DECIDING_MS = 0.2, 0.93, 8 * _MINUTE_MS
_DRASTIC_CUT = 2 / 3  # of the load


@dataclass(frozen=True, slots=True)
class Outlook:
    """Every kW but `power_kw` is a mean over the whole quarter-hour."""

    run: Run
    used_kw: float
    power_kw: float  # of the last two minutes

    @property
    def elapsed_ms(self) -> int:
        return self.run.at_ms % QUARTER_MS

    @property
    def share_left(self) -> float:
        return 1 - self.elapsed_ms / QUARTER_MS

    @property
    def value_kw(self) -> float:
        return self.at_power(self.power_kw)

    def at_power(self, power_kw: float) -> float:
        return self.used_kw + power_kw * self.share_left

    def warning_kw(self, limit_kw: float) -> float | None:
        """The forecast, if a warning is due. Waiting makes it surer, so the earlier it is the more it takes."""
        elapsed_ms, value_kw = self.elapsed_ms, self.value_kw
        if value_kw <= _RESTLESS_NEAR * limit_kw or not _MINUTE_MS <= elapsed_ms <= QUARTER_MS - _MINUTE_MS:
            return None
        latest_kw, swing_kw = self._like_the_last(1), self._swing_kw()
        is_restless = swing_kw > _RESTLESS * limit_kw
        if not is_restless and value_kw <= _NEAR * limit_kw:
            return None
        low_kw, high_kw = sorted((value_kw, latest_kw))
        if elapsed_ms > _LAST_CALL_MS:
            return high_kw if low_kw > limit_kw else None
        is_last_call = elapsed_ms + min(self.run.step_ms, 5 * _MINUTE_MS) >= _LAST_CALL_MS
        if not is_last_call and latest_kw <= _RESTLESS_NEAR * limit_kw:
            return None  # The surge is over.
        if is_last_call or elapsed_ms >= (_RESTLESS_DECIDING_MS if is_restless else _DECIDING_MS):
            if value_kw > limit_kw or (is_last_call and latest_kw > limit_kw):
                return high_kw
            longer_kw = self._like_the_last(5)
            return longer_kw if longer_kw > limit_kw else None
        margin_kw = limit_kw * _MARGIN_A_MINUTE * (_DECIDING_MS - elapsed_ms) / _MINUTE_MS
        is_plain = elapsed_ms >= _EARLIEST_MS and value_kw > limit_kw + margin_kw + swing_kw * self.share_left
        cannot_wait = low_kw - limit_kw > _DRASTIC_CUT * self.power_kw * self.share_left
        return high_kw if is_plain or cannot_wait else None

    def _like_the_last(self, minutes: int) -> float:
        return self.at_power(mean_kw(self.run, minutes * _MINUTE_MS) or 0)

    def _swing_kw(self) -> float:
        """Between the highest and the lowest of the last five minutes."""
        means = (mean_kw(self.run, _MINUTE_MS, ago_ms=minute * _MINUTE_MS) for minute in range(5))
        known = [kw for kw in means if kw is not None]
        return max(known) - min(known)


def outlook_of(run: Run) -> Outlook | None:
    """None until a minute has been seen, and where a wrong clock has spoilt the quarter-hour."""
    tally, power_kw = run.tally, mean_kw(run, 2 * _MINUTE_MS)
    if power_kw is None or tally.mistimed or run.at_ms - run.trail[0].at_ms < _MINUTE_MS:
        return None
    # What fell in a silence counts for no more than the present load, and what nobody saw only if it was brief.
    shared_kw = 4 * tally.shared_micro / MICRO
    doubted_kw = max(shared_kw - power_kw * tally.shared_ms / QUARTER_MS, 0)
    unseen_kw = power_kw * tally.unseen_ms / QUARTER_MS if tally.unseen_ms <= CLOSE_MS else 0
    return Outlook(run, 4 * tally.micro / MICRO - doubted_kw + unseen_kw, power_kw)
