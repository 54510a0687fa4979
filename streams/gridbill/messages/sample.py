"""What a meter showed at one instant."""

from typing import Self

from pydantic import Field, model_validator

from gridbill.messages.base import Id, Input
from gridbill.messages.reading import Energy, Moment, State

REGISTERS = ("import_total_kwh", "export_total_kwh", "inductive_total_kvarh", "capacitive_total_kvarh")
QUANTITIES = (*REGISTERS, "import_kw")


class Sample(Input):
    """The state of a meter's registers at any instant. It bills nothing, unless the contract says so."""

    point: Id
    at: Moment = Field(description="With a UTC offset")
    import_total_kwh: State | None = None
    export_total_kwh: State | None = None
    inductive_total_kvarh: State | None = None
    capacitive_total_kvarh: State | None = None
    import_kw: Energy | None = Field(None, description="The power at that instant; it may stand in for the register")
    meter: Id | None = Field(None, description="Its serial number. When that changes, the registers start anew.")

    @model_validator(mode="after")
    def _reports_something(self) -> Self:
        if all(getattr(self, name) is None for name in QUANTITIES):
            raise ValueError(f"nothing is reported: give at least one of {', '.join(QUANTITIES)}")
        return self
