"""A point's terms from a date on."""

from datetime import date
from decimal import Decimal
from typing import Annotated, Any, Literal, Self

from pydantic import Field, WrapValidator, model_validator
from pydantic_core import ValidationError
from pydantic_core.core_schema import ValidatorFunctionWrapHandler

from gridbill.messages.base import Exact, Id, Input
from gridbill.messages.party import Email, Party, Recipients

Day = Annotated[date, Field(ge=date(2000, 1, 1))]
FirstDay = Annotated[Day, Field(lt=date(2099, 1, 1))]
Positive = Annotated[Exact, Field(gt=0, le=10**7, decimal_places=6)]
HourRange = Annotated[
    str, Field(pattern=r"^([01][0-9]|2[0-3]):(00|15|30|45)-(([01][0-9]|2[0-3]):(00|15|30|45)|24:00)$")
]
LevyCode = Annotated[str, Field(pattern="^levy_[a-z0-9_]{1,40}$")]


def _own_levy(value: object, validate: ValidatorFunctionWrapHandler) -> object:
    if isinstance(value, str):
        value = value.replace(" %", "%").strip()
    try:
        return validate(0 if value in (None, "none") else value)
    except ValidationError:
        raise ValueError("give euros for each MWh such as 2.289, a share such as 70%, or 0 for none") from None


OwnLevy = Annotated[
    Annotated[Exact, Field(ge=0, le=10**6, decimal_places=6)]
    | Annotated[str, Field(pattern=r"^(100|[0-9]{1,2}(\.[0-9]{1,4})?)%$")],
    WrapValidator(_own_levy),
]


class Waiver(Input):
    """Days on which the operator has granted relief. The decision says what each kind forgives."""

    kind: Id = Field(examples=["emergency", "ancillary_services"])
    first_day: FirstDay = Field(alias="from")
    last_day: Day = Field(alias="to")
    hours: tuple[HourRange, ...] = Field((), max_length=24, description="Only these hours of each day")

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.last_day < self.first_day:
            raise ValueError("to: is before from")
        return self


class Contract(Input, Party, Recipients):
    """One row: it holds until `to` or the point's next row, and replaces a row with the same `point` and `from`."""

    point: Id
    customer: Id
    first_day: FirstDay = Field(alias="from")
    last_day: Day | None = Field(None, alias="to")
    operator: Id
    rate: Id = Field(description="As the decision prints it")

    mrk_kw: Positive | None = Field(None, description="Maximum reserved capacity")
    breaker_a: Positive | None = Field(None, description="Main breaker: MRK on low voltage")
    upstream_breaker_a: Positive | None = Field(None, description="The next protection, if the main breaker is unknown")
    phases: Literal[1, 3] = 3
    rk_kw: Positive | None = Field(None, description="Reserved capacity")
    rk_a: Positive | None = None
    rk_type: Literal[12, 3, 1] = Field(12, description="Months for which RK is reserved")
    export_mrk_kw: Annotated[Exact, Field(ge=0, le=10**7, decimal_places=6)] | None = None
    metering: Literal["A", "B", "C"] = "A"

    vulnerable: bool = False
    trial: bool = False
    seasonal: bool = False
    reserved_transformer: bool = False
    electric_heating: bool = Field(False, description="The heating regime: RK is judged in VT only")
    supplied_operator: Literal["regional", "foreign"] | None = Field(
        None, description="The customer is itself a system operator"
    )

    transformer_loss_percent: Annotated[Exact, Field(ge=0, le=100, decimal_places=6)] | None = Field(
        None, description="Set when metered on the transformer's secondary side"
    )
    transformer_kva: Positive | None = None
    transformer_kv: Positive | None = None
    transformer_core: Literal["old", "new"] | None = None
    transformer_compensated: bool | None = None

    backup_of: Id | None = Field(None, description="This point is an additional feeder of that point")
    feeder_serves_operator: bool = Field(False, description="The operator supplies other points through this feeder")
    shares_rk_of: Id | None = Field(None, description="This traction point draws on that point's RK")
    shared_mrk_kw: Positive | None = Field(None, description="On the point that holds a shared RK: the group's MRK")
    nt_hours: tuple[HourRange, ...] = Field((), max_length=24, description="Used where a reading has no band")
    installed_w: Positive | None = Field(None, description="Unmetered load")
    waivers: tuple[Waiver, ...] = Field((), max_length=400)
    invoice_emails: tuple[Email, ...] = Field((), max_length=20, description="Where `deliver` mails the documents")
    bill_from_samples: bool = Field(False, description="The meter's samples make the quarter-hour readings")
    levies: dict[LevyCode, OwnLevy] = Field(
        {},
        max_length=20,
        description="This point's own rate of a levy: euros for each MWh, a share of the usual rate, or 0 for none",
        examples=[{"levy_njf": "70%", "levy_tps": 0}],
    )

    def __hash__(self) -> int:
        return hash((self.point, self.first_day))

    @model_validator(mode="before")
    @classmethod
    def _levies_as_fields(cls, data: Any) -> Any:
        """A table has a column for each levy. Ignored as a foreign field, it would cost money."""
        if isinstance(data, dict) and (flat := [name for name in data if str(name).startswith("levy_")]):
            levies = data.get("levies") or {}
            if isinstance(levies, dict):
                own = {name: data[name] for name in flat if data[name] not in (None, "")} | levies
                return {name: value for name, value in data.items() if name not in flat} | {"levies": own}
        return data

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.last_day is not None and self.last_day < self.first_day:
            raise ValueError("to: is before from")
        if self.rk_kw is not None and self.rk_a is not None:
            raise ValueError("rk_a: give RK in kW or in amperes, not both")
        if self.point in (self.backup_of, self.shares_rk_of):
            raise ValueError("backup_of and shares_rk_of must name another point")
        return self

    def levy_eur_per_mwh(self, code: str, usual: Decimal) -> Decimal:
        own = self.levies.get(code, usual)
        return usual * Decimal(own.removesuffix("%")) / 100 if isinstance(own, str) else own

    @property
    def party(self) -> Party:
        return Party(**{name: getattr(self, name) for name in Party.model_fields})

    @property
    def recipients(self) -> Recipients:
        return Recipients(**{name: getattr(self, name) for name in Recipients.model_fields})
