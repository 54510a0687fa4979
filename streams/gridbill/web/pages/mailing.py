"""The buttons that mail a month's documents, or one of them again."""

from collections import Counter

from aiohttp import web

from gridbill.messages.status import MailState
from gridbill.notify.mailing.deliver import deliver
from gridbill.notify.mailing.states import MAIL_STATES
from gridbill.web.api.requests import MONTH
from gridbill.web.html.forms import clerks_form
from gridbill.web.pages.results import Remark, Results
from gridbill.web.problems import RequestError
from gridbill.web.services import Services
from gridbill.wording.phrases import Wording

# Longer, and the clerk is better off at the page, which says what is still on its way.
_WAIT_S = 10
_COUNTED = Wording("Of the month's documents, {state}: {count}.", "Z dokladov za mesiac – {state}: {count}.")
_ONE = Wording("{number}: {state}.", "{number}: {state}.")
_NO_SERVER = Wording("No mail server is set.", "Nie je nastavený poštový server.")


def mailing_routes(services: Services, results: Results) -> web.RouteTableDef:
    routes = web.RouteTableDef()

    @routes.post(f"/deliver/{MONTH}")
    async def send(request: web.Request) -> web.Response:
        session, form = await clerks_form(request, services)
        form["month"], numbers = request.match_info["month"], [form["number"]] if "number" in form else None
        if not services.can_mail:
            raise RequestError(_NO_SERVER())

        async def act(_: str) -> list[Remark]:
            again, by = bool(numbers and form.get("again")), session.clerk.name if session.clerk else None
            status = await deliver(
                services.home, services.settings, form["month"], wait_s=_WAIT_S, numbers=numbers, again=again, by=by
            )
            documents = (each for point in status.points for each in point.documents)
            counts = Counter(each.mail for each in documents if not numbers or each.number in numbers)
            return [_remark(state, counts[state], form.get("number")) for state in MAIL_STATES if counts[state]]

        return await results.once(session, form, act)

    return routes


def _remark(state: MailState, count: int, number: str | None) -> Remark:
    words = (_ONE if number else _COUNTED)(state=MAIL_STATES[state](), count=count, number=number)
    return Remark("good" if state in ("sent", "sending") else "bad" if state == "failed" else "warn", words)
