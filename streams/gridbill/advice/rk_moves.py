"""The change rules as a graph: which moves each month allows after which past.

The rules look at when RK changed and in which direction, never at by how much. So pasts with the same dates are one
`Standing`, and `rating` is asked about one made-up example of each. No rule is restated here.
"""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Literal, NamedTuple, TypeAlias

from gridbill.advice.rk_choices import Choices, agreed_value, in_amperes
from gridbill.contracts.change_rules import rk_change_warnings
from gridbill.messages import Contract
from gridbill.tariffs.parts import RkType

Direction: TypeAlias = Literal["same", "up", "down"]
_EXAMPLE_FACTORS: dict[Direction, Decimal] = {"same": Decimal(1), "up": Decimal(2), "down": Decimal("0.5")}


class Standing(NamedTuple):
    """Each `..._in` is a month's place in the plan; -1 if it was before the plan, or if no rule asks."""

    rk_type: RkType | None
    retyped_in: int = -1
    changed_in: int = -1
    lowered_in: int = -1
    turns_to_12_months: int = 0  # in this calendar year


class Move(NamedTuple):
    source: Standing
    target: Standing
    directions: tuple[Direction, ...]


def allowed_moves(earlier_rows: Sequence[Contract], months: Sequence[Choices]) -> Iterator[list[Move]]:
    """The moves into each month. With no earlier rows, the first month is free."""
    rules = [month.rate.changes for month in months if month.rate]
    changes_count = any(each.lower_rk_after_change or each.change_rk_kw_after_change for each in rules)
    lowerings_count = any(each.lower_rk_after_lowering for each in rules)
    examples = {Standing(earlier_rows[-1].rk_type if earlier_rows else None): list(earlier_rows)}
    for place, month in enumerate(months):
        reached: dict[Standing, list[Contract]] = {}
        moves: dict[tuple[Standing, Standing], list[Direction]] = {}
        for source, past in examples.items():
            turns = 0 if month.month.number == 1 else source.turns_to_12_months
            for rk_type, direction, rows in _allowed_after(past, month):
                retyped = bool(past) and rk_type != source.rk_type
                target = Standing(
                    rk_type,
                    place if retyped else source.retyped_in,
                    place if past and changes_count and direction != "same" else source.changed_in,
                    place if past and lowerings_count and direction == "down" else source.lowered_in,
                    turns + (retyped and rk_type == 12),
                )
                reached.setdefault(target, [*past, *rows])
                moves.setdefault((source, target), []).append(direction)
        yield [Move(source, target, tuple(directions)) for (source, target), directions in moves.items()]
        examples = reached


def _allowed_after(past: Sequence[Contract], month: Choices) -> Iterator[tuple[RkType, Direction, list[Contract]]]:
    rate = month.rate
    kw = (agreed_value(past[-1], rate).kw if past else None) or Decimal(1)
    # The examples state RK in kW, which a new MRK would set free. It does not free an RK in amperes.
    same_mrk = ("mrk_kw", "breaker_a", "phases") if past and rate and in_amperes(rate) else ()
    fields = {"rk_a": None} | {name: getattr(past[-1], name) for name in same_mrk}
    for rk_type in month.types:
        for direction, factor in _EXAMPLE_FACTORS.items():
            rows = [row.model_copy(update=fields | {"rk_kw": kw * factor, "rk_type": rk_type}) for row in month.rows]
            if not (past and rate and any(rk_change_warnings([*past, rows[0]], rate))):
                yield rk_type, direction, rows
