"""The month-end page, and one point's share of it with its drafts in full."""

import asyncio
import json
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from aiohttp import web

from gridbill.documents.details import buyer_problems, problems
from gridbill.documents.parties import issuer_warnings, party_warnings
from gridbill.invoicing.invoice import WARNING_NOTES
from gridbill.messages.command import MAX_NAMED_POINTS
from gridbill.messages.status import Action, DocumentBrief, MailState, MonthStatus, PointStatus, Stage
from gridbill.web.api.requests import MONTH, POINT, point_of, query_of
from gridbill.web.html.language import language_of
from gridbill.web.html.rendering import page
from gridbill.web.pages.results import Results
from gridbill.web.problems import NotFoundError
from gridbill.web.services import Services, today
from gridbill.web.state.listing import has_all, search_words
from gridbill.web.views import SiteQuery
from gridbill.wording.phrases import Wording

_MAIL_TROUBLE: dict[MailState | None, int] = {"failed": 0, "retrying": 0, "unsure": 0, "no_address": 1}
_TO_SEND = ("unsent", "failed", "retrying")
_NOT_IN_MONTH = Wording("{point} has nothing in this month.", "Miesto {point} nemá v tomto mesiaci žiadne údaje.")


@dataclass(frozen=True)
class MonthEnd:
    """A month's status in the page's groups, narrowed to a search."""

    status: MonthStatus
    words: Sequence[str]

    @cached_property
    def points(self) -> list[PointStatus]:
        return [each for each in self.status.points if not self.words or has_all(_searched(each), self.words)]

    def at(self, *stages: Stage) -> list[PointStatus]:
        return [each for each in self.points if each.stage in stages]

    @property
    def waiting(self) -> list[PointStatus]:
        return [each for each in self.points if each.stage == "waiting" or each.waiting_readings]

    @property
    def unclosed(self) -> list[PointStatus]:
        return [each for each in self.points if each.stage == "open" or (each.changed and each.stage != "held")]

    @property
    def drafted(self) -> list[PointStatus]:
        """As many as one command can approve. The page shows exactly these."""
        return self.at("draft")[:MAX_NAMED_POINTS]

    @property
    def issued(self) -> list[PointStatus]:
        """Those whose mail is in trouble come first."""
        return sorted(
            (each for each in self.points if each.documents),
            key=lambda each: (min(_MAIL_TROUBLE.get(document.mail, 2) for document in each.documents), each.point),
        )

    @property
    def unsent(self) -> list[DocumentBrief]:
        """Those that sending the month would mail."""
        documents = (document for each in self.points for document in each.documents)
        return [each for each in documents if each.mail in _TO_SEND and each.emails and is_writable(each)]

    @property
    def actions(self) -> list[Action]:
        oldest_first = sorted((action for each in self.points for action in each.actions), key=lambda each: each.at)
        return oldest_first[::-1]

    @property
    def is_owed(self) -> bool:
        """Whether the legal deadline still matters."""
        unfinished = ("held", "missing", "draft", "open")
        return self.status.ended and any(
            each.stage in unfinished and (not each.documents or each.documents[-1].cancels)
            for each in self.status.points
        )


def _searched(point: PointStatus) -> str:
    names = (f"{customer} {name or ''}" for customer, name in point.customers.items())
    return " ".join([point.point, *names, *(each.number for each in point.documents)])


def seen(points: Sequence[PointStatus]) -> str:
    return json.dumps({each.point: each.fingerprint for each in points})


def total(briefs: Sequence[DocumentBrief]) -> Decimal:
    return sum((each.total for each in briefs), Decimal(0))


def is_writable(document: DocumentBrief) -> bool:
    return not any(buyer_problems(document.buyer, document.customer))


def standing_invoices(point: PointStatus) -> list[DocumentBrief]:
    """Each customer's invoice, unless it has been cancelled."""
    latest = {each.customer: each for each in point.documents if each.kind == "invoice" or each.cancels}
    return [each for each in latest.values() if not each.cancels]


def month_end_routes(services: Services, results: Results) -> web.RouteTableDef:
    routes, settings = web.RouteTableDef(), services.settings

    @routes.get("/month-end")
    async def month_end(request: web.Request) -> web.Response:
        query = query_of(request, SiteQuery)
        status = await services.status(query.month)
        return await page(
            request,
            services,
            "clerk/month_end.html",
            remarks=results.shown(request, services.access.session(request)),
            month=MonthEnd(status, search_words(query.q)),
            can_mail=services.can_mail,
            q=query.q,
            today=today(),
            issuer_warnings=issuer_warnings(settings.issuer, language_of(request)),
            seen=seen,
            total=total,
            is_writable=is_writable,
            standing_invoices=standing_invoices,
        )

    @routes.get(f"/month-end/{MONTH}/{POINT}")
    async def review(request: web.Request) -> web.Response:
        month, point, language = request.match_info["month"], point_of(request), language_of(request)
        status, drafts, stored = await asyncio.gather(
            services.point_status(month, point),
            services.questions.drafts([month], [point]),
            services.questions.contracts([point]),
        )
        if status is None:
            raise NotFoundError(_NOT_IN_MONTH(point=point))
        # One whose contract is gone may still have an adjustment to take back.
        adjusted = {each.customer: None for own in stored for each in own.adjusted if each.month == month}
        flaws = {
            each.document.id: [phrase.text(language) for phrase in problems(each.document, settings.issuer, "pdf")]
            or party_warnings(each.document.buyer, language)
            for each in drafts
        }
        return await page(
            request,
            services,
            "clerk/review.html",
            remarks=results.shown(request, services.access.session(request)),
            point=status,
            can_mail=services.can_mail,
            drafts=drafts,
            flaws=flaws,
            is_writable=is_writable,
            customers=adjusted | status.customers,
            # The fingerprint that came with these very drafts, not the status's: they are two answers.
            seen=json.dumps({point: drafts[0].fingerprint} if drafts else {}),
            standing=standing_invoices(status),
            WARNING_NOTES=WARNING_NOTES,
        )

    return routes
