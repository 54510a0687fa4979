"""The forms of ntfy, Slack and Teams, as their documentation gives them."""

import json
from email.header import decode_header, make_header

import pytest

from gridbill.notify.channels.forms import post_for
from gridbill.notify.channels.webhook import Webhooks
from gridbill.notify.letters.letter import Letter
from tests.notify.made import alert, forecast, send, settings_with

NAME = "<!channel> [Píla](https://x.example) & co"


async def posted(http, form, make=alert):
    settings = settings_with(http, language="en")
    await send(Webhooks(settings), make(webhooks=[f"{http.url}/in?auth=x#{form}"], point=NAME), settings)
    assert http.posts[-1].path == "/in?auth=x"
    return http.posts[-1]


async def test_ntfy_gets_plain_text_and_a_forecast_at_the_highest_priority(http):
    _, headers, body = await posted(http, "ntfy", forecast)
    assert str(make_header(decode_header(headers["x-title"]))).startswith(f"{NAME}: cut the load by 45 kW")
    assert (headers["x-priority"], body.decode().startswith(f"Metering point {NAME}\n\nThe quarter")) == ("5", True)


async def test_slack_reads_no_name_as_markup(http):
    _, headers, body = await posted(http, "slack")
    message = json.loads(body)
    assert headers["content-type"] == "application/json"
    assert message["text"].startswith("&lt;!channel&gt; [Píla](https://x.example) &amp; co: 11 kW over")
    assert [(each["type"], each["text"]["type"]) for each in message["blocks"]] == [
        *(("header", "plain_text"), ("section", "plain_text"))
    ]
    assert "you drew 561 kW" in message["blocks"][1]["text"]["text"]


async def test_teams_gets_an_adaptive_card_of_text_runs(http):
    message = json.loads((await posted(http, "teams")).body)
    (attachment,) = message["attachments"]
    assert (message["type"], attachment["contentType"]) == ("message", "application/vnd.microsoft.card.adaptive")
    card = attachment["content"]
    runs = [run for block in card["body"] for run in block["inlines"]]
    assert (card["type"], {run["type"] for run in runs}) == ("AdaptiveCard", {"TextRun"})
    assert (runs[1]["text"], "you drew 561 kW" in runs[2]["text"]) == (f"Metering point {NAME}", True)


@pytest.mark.parametrize("length", [3001, 9000])
def test_a_long_text_is_cut_to_what_the_receiver_takes(length):
    letter = Letter("sk", "ž" * 200, ("ž" * length,))
    assert 3900 < len(post_for("ntfy", alert(), letter).body.encode()) <= 4096
    blocks = json.loads(post_for("slack", alert(), letter).body)["blocks"]
    assert [len(each["text"]["text"]) for each in blocks] == [150, 3000]
