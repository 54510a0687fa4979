"""Slovak and English."""

import ast
import re
from pathlib import Path
from string import Formatter
from typing import get_args

import jinja2
import pytest

import gridbill
from gridbill.messages.alert import AlertState
from gridbill.messages.notice import HoldReason
from gridbill.messages.party import AlertKind
from gridbill.messages.reject import RejectReason
from gridbill.messages.status import ActionKind, Stage
from gridbill.web.words import files, labels, state
from gridbill.web.words.recognition import KNOWN, in_slovak

SOURCE = Path(gridbill.__file__).parent


def fields(template):
    return {name for _, name, _, _ in Formatter().parse(template) if name}


def test_each_sentence_of_a_template_has_both_languages_and_all_its_values():
    trees = [jinja2.Environment().parse(path.read_text("utf-8")) for path in SOURCE.glob("web/templates/**/*.html")]
    calls = [
        call for tree in trees for call in tree.find_all(jinja2.nodes.Call) if getattr(call.node, "name", "") == "say"
    ]
    assert len(calls) > 200
    for call in calls:
        english, slovak = (each.value for each in call.args)
        assert fields(english) == fields(slovak) == {each.key for each in call.kwargs}, english


def test_every_code_has_a_name():
    named = [labels.ALERTS, labels.ALERT_STATES, labels.STAGES, labels.HOLDS, labels.ACTIONS, labels.REJECTS]
    for names, codes in zip(named, [AlertKind, AlertState, Stage, HoldReason, ActionKind, RejectReason], strict=True):
        assert set(names) == set(get_args(codes))


def test_the_english_that_is_recognised_is_still_said_by_the_source():
    """When this fails, a message was reworded: reword it in web/words too, or Slovak pages show it in English."""
    paths = [path for path in SOURCE.rglob("*.py") if path.relative_to(SOURCE).parts[0] not in ("web", "cli")]
    nodes = (node for path in paths for node in ast.walk(ast.parse(path.read_text("utf-8"))))
    said = "\n".join(node.value for node in nodes if isinstance(node, ast.Constant) and isinstance(node.value, str))
    own = [wording for wording in KNOWN if wording not in state.SAID]
    # The readers of files put their sentences together from smaller pieces; test_uploads.py meets the common ones.
    parts = (re.split(r"\{\w+\}|[:;,] " + "|[ ()]" * (wording in files.SAID), wording.en) for wording in own)
    assert [text for texts in parts for text in texts if text.strip() not in said] == []
    assert [
        wording.en for wording in own if fields(wording.en) - {"s", "s2", "flags", "cadence"} != fields(wording.sk)
    ] == []


@pytest.mark.parametrize(
    ("english", "slovak"),
    [
        (
            "A from 2026-05-16: from: OLD loses the days from 2026-05-16 on to this row; "
            "if that is meant, end their row with `to`",
            "A od 16. 5. 2026: Platí od: OLD týmto riadkom príde o dni od 16. 5. 2026; "
            "ak je to zámer, jeho riadok ukončite",
        ),
        (
            "rk_kw: rate X2 needs it; mrk_kw: rate X2 needs it",
            "RK (kW): sadzba X2 tento údaj vyžaduje; MRK (kW): sadzba X2 tento údaj vyžaduje",
        ),
        ("GB01-000001 (7189.70 €), GB01-000002 (-1.00 €)", "GB01-000001 (7 189,70 €), GB01-000002 (−1,00 €)"),
        ("A 2026-05: held: something new", "A, máj 2026: pozastavené: something new"),
        ("no price decision of x is in force on 2026-13-45", None),
        ("something new", None),
    ],
)
def test_a_stored_message_in_slovak(english, slovak):
    found = in_slovak(english)
    assert (found and found.replace("\xa0", " ")) == slovak


@pytest.mark.parametrize(
    ("accepted", "language"),
    [("sk-SK,sk;q=0.9,en;q=0.8", "sk"), ("de, cs;q=0.5", "sk"), ("en-GB,sk", "en"), ("*", "en")],
)
async def test_the_browser_chooses_the_language(server, accepted, language):
    assert f'<html lang="{language}">' in await server.get("/", headers={"Accept-Language": accepted})


async def test_numbers_dates_and_errors_are_slovak_and_the_api_is_not(server):
    html = (await server.get("/points/SAWMILL?lang=sk")).replace("\xa0", " ")
    assert all(text in html for text in ("3 382,00 €", "3. 6., 10:15", "0,200", "45 700 kWh", "Namerané 600 kW"))
    assert "nie je v žiadnej zmluve" in await server.get("/points/NOBODY?lang=sk", 404)
    assert "No contract or reading" in (await server.point("NOBODY", 404, lang="sk"))["error"]
