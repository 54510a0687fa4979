"""The buttons that give a command, and what the clerk is told of its outcome."""

import json
from collections.abc import Iterator

from aiohttp import web
from pydantic import ValidationError

from gridbill.home.outcome import Outcome, carry_out
from gridbill.messages import Command
from gridbill.messages.base import explain
from gridbill.web.html.forms import UNREADABLE, clerks_form, plain_number
from gridbill.web.html.rendering import path
from gridbill.web.pages.results import Remark, Results
from gridbill.web.problems import RequestError
from gridbill.web.services import Services
from gridbill.wording.phrases import Phrase, Wording

_TAKEN = ("month", "point", "force", "preview", "number", "reason", "customer", "first_day")
_SIGNS = {"credit": "-", "charge": ""}
_LISTED = 20
_DONE = {
    "close": Wording("Closed.", "Uzavreté."),
    "approve": Wording("Approved.", "Schválené."),
    "cancel": Wording("Cancelled.", "Stornované."),
    "adjust": Wording("The adjustment is added.", "Úprava je pridaná."),
    "rebill": Wording("Priced again.", "Prepočítané."),
    "discard": Wording("The readings are discarded.", "Merania sú zahodené."),
    "withdraw": Wording("The row is withdrawn.", "Riadok je odstránený."),
    "current": Wording("The installation counts as current.", "Údaje sa považujú za aktuálne."),
}
_ISSUED = Wording("Documents issued: {count}.", "Vystavené doklady: {count}.")
_DRAFTED = Wording("Drafts to approve: {count}.", "Návrhy na schválenie: {count}.")
_TOGETHER = Wording("{first} {second}", "{first} {second}")
_HELD = Wording("Points held: {count}.", "Pozastavené odberné miesta: {count}.")
_NOTHING = Wording("There was nothing to do.", "Nebolo čo urobiť.")
_NO_CHANGE = Wording("A re-bill would change nothing.", "Prepočet by nič nezmenil.")
_ONLY_PREVIEW = Wording("Nothing was changed. A re-bill would correct:", "Nič sa nezmenilo. Prepočet by opravil:")
_CHANGED = Wording(
    "{point} was not issued: its draft changed after you saw it. Look at it again.",
    "{point}: doklad sa nevystavil, lebo návrh sa po zobrazení zmenil. Pozrite si ho znova.",
)
_MORE = Wording("And {count} more.", "A ďalšie: {count}.")
_BAD_AMOUNT = Wording(
    "Nothing was changed: give an amount above 0 with at most two decimals, such as 1250.50, and its direction.",
    "Nič sa nezmenilo: zadajte sumu nad 0 najviac na dve desatinné miesta, napríklad 1250,50, a zvoľte jej smer.",
)
_BAD_REASON = Wording(
    "Nothing was changed: give a reason of at most 500 characters.",
    "Nič sa nezmenilo: uveďte dôvod, najviac 500 znakov.",
)


def command_routes(services: Services, results: Results) -> web.RouteTableDef:
    routes = web.RouteTableDef()

    @routes.post(f"/commands/{{name:{'|'.join(_DONE)}}}")
    async def give(request: web.Request) -> web.Response:
        session, form = await clerks_form(request, services)
        form["command"] = request.match_info["name"]
        if "once" not in form:  # Without it, the same adjustment made on purpose a second time would be dropped.
            raise RequestError(UNREADABLE())

        async def act(form_id: str) -> list[Remark]:
            assert session.clerk is not None
            try:
                command = Command.model_validate(_fields(form) | {"id": form_id, "given_by": session.clerk.name})
            except ValidationError as error:
                return [Remark("bad", _mistake(explain(error)))]
            outcome = await carry_out(services.home, command)
            assert outcome is not None
            remarks = list(_remarks(outcome))
            more = [Remark("warn", _MORE(count=len(remarks) - _LISTED))] if len(remarks) > _LISTED else []
            return remarks[:_LISTED] + more

        return await results.once(session, form, act)

    return routes


def _fields(form: dict[str, str]) -> dict[str, object]:
    fields: dict[str, object] = {name: form[name] for name in ("command", *_TAKEN) if name in form}
    if form["command"] == "approve":  # Never without `seen`, which would approve everything.
        try:
            fields["seen"] = dict(json.loads(form.get("seen", "")))
        except (ValueError, TypeError):
            raise RequestError(UNREADABLE()) from None
    if (amount := plain_number(form.get("amount", ""))) and form.get("direction") in _SIGNS:
        fields["amount"] = _SIGNS[form["direction"]] + amount
    return fields


def _mistake(explained: str) -> Phrase | str:
    return _BAD_AMOUNT() if "amount: " in explained else _BAD_REASON() if "reason: " in explained else explained


def _remarks(outcome: Outcome) -> Iterator[Remark]:
    command, previews = outcome.command, outcome.of_kind("rebill_preview")
    if command.preview:
        yield Remark("good", _ONLY_PREVIEW() if previews else _NO_CHANGE())
        yield from (Remark("warn", each.message) for each in previews)
    elif outcome.documents or not outcome.refusals:
        yield from _summary(outcome)
    changed = [each.point for each in outcome.of_kind("command_refused") if each.point and command.seen]
    for point in changed:
        yield Remark("bad", _CHANGED(point=point), path("month-end", command.month or "", point))
    if not changed:
        yield from (Remark("bad", refusal) for refusal in outcome.refusals)
    yield from (Remark("warn", each.message) for each in outcome.of_kind("command_warning"))
    if outcome.held:
        yield Remark("warn", _HELD(count=outcome.held))
        yield from (Remark("warn", each.message) for each in outcome.of_kind("command_held"))


def _summary(outcome: Outcome) -> Iterator[Remark]:
    name, drafts = outcome.command.command, 0 if outcome.command.command == "approve" else outcome.drafts
    made = [wording(count=count) for wording, count in ((_ISSUED, outcome.documents), (_DRAFTED, drafts)) if count]
    acted = outcome.documents if name == "approve" else made if name == "rebill" else outcome.points > outcome.held
    if acted or name in ("current", "adjust", "cancel", "withdraw"):
        said = _DONE[name]()
        for each in made:
            said = _TOGETHER(first=said, second=each)
        yield Remark("good", said)
    elif not outcome.held:
        yield Remark("good", _NOTHING())
