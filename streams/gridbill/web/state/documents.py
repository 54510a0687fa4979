"""A point's issued documents. Drafts are kept apart, so none can come from here."""

from gridbill.billing.state.portfolio import Point, Portfolio
from gridbill.metering.calendar import month_named
from gridbill.stored import state
from gridbill.web.problems import NotFoundError
from gridbill.web.views import Document
from gridbill.web.words.state import NO_POINT


def point_named(portfolio: Portfolio, point_id: str) -> Point:
    if (point := portfolio.points.get(point_id)) is None:
        raise NotFoundError(NO_POINT(point=point_id))
    return point


def issued_documents(
    portfolio: Portfolio, point_id: str, customer: str | None, first_month: str | None, last_month: str | None
) -> list[tuple[Document, bytes]]:
    """Newest first, each with its JSON. None stands for any customer, or no bound."""
    point, found = point_named(portfolio, point_id), []
    for name in sorted({*point.state.archived, *point.state.closed}):
        wanted = (first_month or name) <= name <= (last_month or name)
        stored = portfolio.stored_month(point, month_named(name)) if wanted else None
        for document_id in stored.closure.documents if stored and stored.closure else ():
            key = state.key(state.DOCUMENT, point_id, name, document_id)
            # One that is still in the outbox may not be committed, and so is not issued yet.
            if key not in portfolio.head.outbox and (json := portfolio.store.get(key)):
                found.append((Document.model_validate_json(json), json))
    return [pair for pair in reversed(found) if customer in (None, pair[0].customer)]
