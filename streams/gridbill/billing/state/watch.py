"""One customer's share of a live month, and how much more may come before anything must be looked at."""

from collections.abc import Mapping
from math import inf

from gridbill.alerts.thresholds import Thresholds, thresholds_for
from gridbill.billing.state.coverage import Account
from gridbill.messages.policy import Policy
from gridbill.metering.totals import Totals
from gridbill.rating.charges.tg_gauge import Leeway
from gridbill.stored.state import ContractRow, MonthState


class Watch:
    """No sum can cross a threshold until `received` passes `calm_until`, or one of the `_left` falls below zero.

    These only save time: they are not stored, and the alerts are those that a look after every reading would give.
    """

    __slots__ = (
        "account",
        "calm_until",
        "capacitive_left",
        "import_left",
        "inductive_left",
        "received",
        "row",
        "thresholds",
        "totals",
    )

    def __init__(self, account: Account, row: ContractRow, state: MonthState, policy: Policy) -> None:
        self.account = account
        self.row = row
        self.totals: list[Mapping[int, Totals]] = [state.totals[part] for part in account.parts]
        self.import_left = self.inductive_left = 0.0
        told = state.told.get(row.customer)
        self.thresholds = thresholds_for(account.limits, told, policy) if told else account.first_thresholds
        self.recount()

    def aim(self, thresholds: Thresholds) -> None:
        self.thresholds = thresholds
        self.calm_until, self.capacitive_left = -1.0, 0.0

    def recount(self) -> None:
        self.received = sum(totals.quarter_hours for zones in self.totals for totals in zones.values())
        self.aim(self.thresholds)

    def take_if_calm(self, run: Totals) -> bool:
        """Count a run of readings in, unless one of them might cross a threshold. The caller adds it to the totals."""
        if not self._fits(run) and (self.is_tripped() or not self._fits(run)):
            return False
        self.received += run.quarter_hours
        self.import_left -= run.import_micro
        self.inductive_left -= run.inductive_micro
        self.capacitive_left -= run.capacitive_micro
        return True

    def _fits(self, run: Totals) -> bool:
        return (
            self.received + run.quarter_hours <= self.calm_until
            and run.peak_micro <= self.thresholds.import_micro
            and run.export_peak_micro <= max(self.thresholds.export_micro, 0)
            and run.import_micro <= self.import_left
            and run.inductive_micro <= self.inductive_left
            and run.capacitive_micro <= self.capacitive_left
        )

    def is_tripped(self) -> bool:
        """Whether a sum or tg φ has crossed its threshold. If not, the leeway is measured anew."""
        thresholds, received, capacitive, inductive = self.thresholds, self.received, 0, 0
        for zones in self.totals:
            for totals in zones.values():
                capacitive += totals.capacitive_micro
                inductive += totals.inductive_micro
        # A waiver can leave this sum over its threshold for good, so only a reading that adds to it counts.
        supplied = self.capacitive_left < 0 and capacitive > thresholds.capacitive_micro
        self.calm_until, self.capacitive_left = -1.0, max(thresholds.capacitive_micro - capacitive, 0.0)
        if received < thresholds.inductive_from:
            inductive_left, calm_until = inf, thresholds.inductive_from - 1
        else:
            inductive_left, calm_until = thresholds.inductive_micro - inductive, inf
        if received < thresholds.tg_from:
            tg: Leeway | None = Leeway(quarter_hours=thresholds.tg_from - 1 - received)
        else:
            tg = self.account.gauge.leeway(self.totals, thresholds.tg_low, thresholds.tg_high)
        if tg is None or inductive_left < 0 or supplied:
            return True
        self.import_left, self.inductive_left = tg.import_micro, min(inductive_left, tg.inductive_micro)
        self.calm_until = min(calm_until, received + tg.quarter_hours)
        return False
