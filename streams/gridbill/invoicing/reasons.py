"""Why a correction was made, as it tells its reader."""

from collections.abc import Sequence

from gridbill.invoicing.adjustments import ADJUSTMENT
from gridbill.messages import Invoice
from gridbill.wording.phrases import Wording

_CAUSES = {
    "readings": Wording("The metered data was completed or revised.", "Namerané údaje boli doplnené alebo opravené."),
    "contract": Wording("The contract's terms or days changed.", "Zmenili sa podmienky alebo trvanie zmluvy."),
    "linked_point": Wording("The data of a linked point changed.", "Zmenili sa údaje prepojeného odberného miesta."),
    "earlier_month": Wording(
        "An earlier month on which this bill rests changed.",
        "Zmenil sa skorší mesiac, z ktorého toto vyúčtovanie vychádza.",
    ),
    "rebill": Wording(
        "The period was priced again by the price decision.", "Obdobie bolo nanovo ocenené podľa cenového rozhodnutia."
    ),
}
_UNKNOWN = Wording("The period was worked out again.", "Obdobie bolo nanovo prepočítané.")


def with_reason(correction: Invoice, causes: Sequence[str]) -> Invoice:
    adjusted = [line.description for line in correction.lines if line.code == ADJUSTMENT and line.quantity > 0]
    said = [Wording(reason, reason) for reason in adjusted]
    if len(adjusted) < len(correction.lines):
        said = [*([_CAUSES[cause] for cause in causes] or [_UNKNOWN]), *said]
    english, slovak = (" ".join(texts) for texts in zip(*said or [_UNKNOWN], strict=True))
    return correction.model_copy(update={"reason": english, "reason_sk": slovak})
