"""What the books or Kafka were found to hold."""

from dataclasses import dataclass, field

from gridbill.billing.state.coverage import contract_of
from gridbill.messages import Contract
from gridbill.monitoring.diagnosis import Diagnosis
from gridbill.stored import state
from gridbill.stored.store import Snapshot


@dataclass
class Seen:
    diagnoses: list[Diagnosis] = field(default_factory=list)
    contracts: list[Contract] = field(default_factory=list)

    def read(self, stored: Snapshot) -> None:
        for _, value in stored.scan(state.key(state.POINT)):
            self.contracts += (contract_of(row.json) for row in state.decode_point(value).rows)
        head = state.decode_head(found) if (found := stored.get(state.HEAD_KEY)) else state.Head()
        if head.restoring:
            self.diagnoses.append(Diagnosis("fault", "a restore has not finished.", "Run `gridbill restore` again."))
        elif head.unconfirmed:
            remedy = "Send the later input again, check `gridbill drafts`, and run `gridbill current`."
            self.diagnoses.append(Diagnosis("warning", "since a restore, every document waits for approval.", remedy))
