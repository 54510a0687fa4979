"""Why a draft deserves a look before it is approved."""

from collections.abc import Sequence
from decimal import Decimal

from gridbill.contracts.applicable import PENALTIES
from gridbill.invoicing.adjustments import ADJUSTMENT
from gridbill.invoicing.invoice import WARNING_NOTES
from gridbill.messages import Invoice
from gridbill.messages.status import Concern
from gridbill.rating.bills import Bill
from gridbill.wording.phrases import Wording

MONTHS_COMPARED = 3
_UNUSUAL_SHARE, _UNUSUAL_EUR = Decimal("0.3"), Decimal(20)
CONCERNS: dict[Concern, Wording] = {
    "correction": Wording("a correction", "oprava"),
    "reissue": Wording("replaces a cancelled invoice", "nahrádza stornovanú faktúru"),
    "adjustment": Wording("an adjustment", "ručná úprava"),
    "penalty": Wording("a penalty", "prekročenie alebo prirážka"),
    "estimates": Wording("estimated readings", "odhadnuté merania"),
    "note": Wording("a note to read", "poznámka na prečítanie"),
    "no_energy": Wording("no energy", "žiadna energia"),
    "unusual_total": Wording("far from the last months", "výrazne iná suma než v minulých mesiacoch"),
    "new_contract": Wording("a new contract row", "nový riadok zmluvy"),
}


def concerns_of(draft: Invoice, bill: Bill | None, earlier_nets: Sequence[Decimal]) -> list[Concern]:
    """`earlier_nets` are what the customer was billed at this point in the months before."""
    terms = [subperiod.terms for subperiod in bill.subperiods] if bill else []
    usage, is_invoice = draft.usage, draft.kind == "invoice"
    yearly = any(each.yearly for each in terms)  # Its register readings are always spread, and so marked.
    usual = sum(earlier_nets, Decimal(0)) / len(earlier_nets) if earlier_nets and is_invoice else draft.net
    holds: dict[Concern, object] = {
        "correction": not is_invoice,
        "reissue": draft.replaces,
        "adjustment": any(line.code == ADJUSTMENT for line in draft.lines),
        "penalty": any(line.code in PENALTIES for line in draft.lines),
        "estimates": usage.filled_quarter_hours if yearly else usage.estimated_quarter_hours,
        "note": any(note.code in WARNING_NOTES for note in draft.notes),
        "no_energy": any(each.metered for each in terms) and not (usage.import_kwh or usage.export_kwh),
        "unusual_total": abs(draft.net - usual) > max(_UNUSUAL_SHARE * abs(usual), _UNUSUAL_EUR),
        "new_contract": any(each.contract.first_day >= draft.period.first_day for each in terms),
    }
    return [concern for concern, held in holds.items() if held]
