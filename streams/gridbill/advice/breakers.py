"""Standard main breakers, and the current that a point's quarter-hours ask of one."""

from decimal import Decimal
from math import hypot

from gridbill.advice.tenure import Tenure
from gridbill.contracts.reservation import COS_PHI, KW_PER_AMPERE, ZERO
from gridbill.metering.cells import from_micro

STANDARD_AMPERES = (6, 10, 13, 16, 20, 25, 32, 40, 50, 63, 80, 100, 125, 160, 200, 250, 315, 400, 500, 630, 800, 1000)


def peak_amperes(tenure: Tenure, phases: int) -> Decimal:
    """The decisions take cos φ as 0.95. A quarter-hour with a worse one draws more, and the breaker feels that."""
    kw = ZERO
    for subperiod in tenure.subperiods:
        terms = subperiod.terms
        cells = filter(None, tenure.pricer.series(terms.month)[terms.slots.start : terms.slots.stop])
        loads = [(max(cell[0] or 0, cell[1] or 0), max(cell[2] or 0, cell[3] or 0)) for cell in cells]
        active = max((load[0] for load in loads), default=0)
        apparent = int(max((hypot(*load) for load in loads), default=0))
        kw = max(kw, from_micro(4 * active), from_micro(4 * apparent) * COS_PHI, terms.reservation.export_mrk_kw)
    return kw / KW_PER_AMPERE[phases]
