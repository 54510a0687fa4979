"""All known decisions, and which one is in force on a day."""

from collections.abc import Iterator, Mapping
from datetime import date, timedelta

from gridbill.tariffs.amendments import Amendment
from gridbill.tariffs.decision import Decision as Decision
from gridbill.tariffs.parsing import TariffError as TariffError
from gridbill.tariffs.parsing import fault_in, parse_amendment, parse_file

_DAY = timedelta(days=1)


class Catalog:
    """Built from file names and YAML texts. Of overlapping decisions the one that starts later wins.

    An amendment becomes a whole decision: what was in force on its first day, with its changes.
    """

    def __init__(self, sources: Mapping[str, str]) -> None:
        self.sources = dict(sources)
        self.files: dict[Decision, str] = {}
        self.bases: dict[Decision, Decision] = {}  # of amendments
        self._latest_first: dict[str, list[Decision]] = {}
        amendments = []
        for name, text in sorted(self.sources.items()):
            if isinstance(parsed := parse_file(name, text), Amendment):
                amendments.append((name, parsed))
            else:
                self._add(name, parsed)
        for name, amendment in sorted(amendments, key=lambda each: each[1].first_day):
            self._amend(name, amendment)
        self.decisions = tuple(sorted(self.files, key=lambda decision: (decision.operator, _precedence(decision))))

    def _add(self, name: str, decision: Decision) -> None:
        own = self._latest_first.setdefault(decision.operator, [])
        for other in own:
            if other.number == decision.number and not decision.amends:
                claim = f"number {decision.number}"
            elif _precedence(other) == _precedence(decision):
                claim = f"first day {decision.first_day}"
            else:
                continue
            raise TariffError(f"{name}: {self.files[other]} is also a decision of {decision.operator} with {claim}")
        self.files[decision] = name
        own.append(decision)
        own.sort(key=_precedence, reverse=True)

    def _amend(self, name: str, amendment: Amendment) -> None:
        text, day = self.sources[name], amendment.first_day
        named = self._named(name, amendment)
        # It may start on the day after the decision's last, to prolong it.
        base = self.in_force(named.operator, day) or (day > date.min and self.in_force(named.operator, day - _DAY))
        if not base or base.original_number != named.original_number:
            raise fault_in(name, text, "from", f"decision {amendment.amends} is not in force on {day}")
        last_day = max(each.last_day for each in self._down_from(base))
        decision = parse_amendment(name, text, base.model_copy(update={"last_day": last_day}))
        if day <= base.last_day < min(decision.last_day, last_day):
            cause = f"the changes of {self.files[base]} end on {base.last_day}; end then too, and go on in another file"
            raise fault_in(name, text, "to", cause)
        self._add(name, decision)
        self.bases[decision] = base

    def _down_from(self, decision: Decision) -> list[Decision]:
        """Itself and all that it amends."""
        return [decision, *self._down_from(self.bases[decision])] if decision in self.bases else [decision]

    def _named(self, name: str, amendment: Amendment) -> Decision:
        known = [each for each in self.files if amendment.operator in (None, each.operator)]
        named = {each.operator: each for each in known if each.number == amendment.amends}
        if len(named) == 1:
            return named.popitem()[1]
        if named:
            cause = f"is a decision of {' and of '.join(named)}; name the operator too"
        else:
            numbers = ", ".join(dict.fromkeys(each.number for each in known)) or f"none of {amendment.operator}"
            cause = f"is no known decision; those known are {numbers}"
        raise fault_in(name, self.sources[name], "amends", f"{amendment.amends} {cause}")

    def in_force(self, operator: str, day: date) -> Decision | None:
        for decision in self._latest_first.get(operator, ()):
            if decision.first_day <= day <= decision.last_day:
                return decision
        return None

    def periods(self, operator: str, first_day: date, last_day: date) -> Iterator[tuple[date, date, Decision | None]]:
        """These days, cut wherever the decision in force changes."""
        while True:
            decision = self.in_force(operator, first_day)
            end = min(last_day, decision.last_day) if decision else last_day
            for later in self._latest_first.get(operator, ()):
                if first_day < later.first_day <= end:
                    end = later.first_day - _DAY
            yield first_day, end, decision
            if end >= last_day:
                return
            first_day = end + _DAY

    def expiries(self) -> dict[str, date]:
        """Each operator's last day with a decision."""
        return {operator: max(each.last_day for each in own) for operator, own in sorted(self._latest_first.items())}


def _precedence(decision: Decision) -> tuple[date, bool]:
    return decision.first_day, decision.amends is not None
