"""Applies a pack of samples."""

from gridbill.billing.portfolio import Portfolio
from gridbill.billing.samples.rejects import refuse
from gridbill.stored.journal import BadSample, Samples


def apply_samples(portfolio: Portfolio, pack: Samples, first_new: int) -> None:
    for position, point_id, sample in pack.rows[first_new:]:
        if isinstance(sample, BadSample):
            refuse(portfolio, pack.origin, position, point_id, sample)
            portfolio.effects.samples["rejected"] += 1
