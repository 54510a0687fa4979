"""The body of a webhook, in the form that its receiver expects."""

import base64
import json
from typing import NamedTuple

from gridbill.messages.alert import Alert
from gridbill.notify.delivery import News
from gridbill.notify.letters.letter import Letter, Tone
from gridbill.notify.routing import Form

# Above this, ntfy makes a file of the message, and Slack refuses a text object.
_NTFY_BYTES, _SLACK_CHARACTERS = 4000, 3000
_NTFY_PRIORITIES: dict[Tone, str] = {"calm": "2", "warning": "3", "alarm": "4", "urgent": "5"}
_TEAMS_COLOURS: dict[Tone, str] = {"calm": "good", "warning": "warning", "alarm": "attention", "urgent": "attention"}


class Post(NamedTuple):
    body: str
    headers: dict[str, str]


def post_for(form: Form, news: News, letter: Letter) -> Post:
    if form == "ntfy":
        return _ntfy(letter)
    content = _slack(letter) if form == "slack" else _teams(letter) if form == "teams" else _event(news, letter)
    return Post(json.dumps(content, ensure_ascii=False), {"content-type": "application/json"})


def _event(news: News, letter: Letter) -> object:
    return {
        "type": f"{'alert' if isinstance(news, Alert) else 'notice'}.{news.kind}",
        "timestamp": news.issued_at.isoformat(),
        "text": f"{letter.subject}\n\n{letter.body}",
        # One recipient is not to learn another's address or token.
        "data": news.model_dump(mode="json", exclude={"recipients"}),
    }


def _ntfy(letter: Letter) -> Post:
    body = letter.body.encode()[:_NTFY_BYTES].decode(errors="ignore")
    headers = {
        "content-type": "text/plain; charset=utf-8",
        "x-title": f"=?UTF-8?B?{base64.b64encode(letter.subject.encode()).decode()}?=",
        "x-priority": _NTFY_PRIORITIES[letter.tone],
    }
    return Post(body if body == letter.body else f"{body}…", headers)


def _slack(letter: Letter) -> object:
    """Plain text throughout, so that no name can become a link or a mention."""

    def text(words: str, most: int) -> object:
        return {"type": "plain_text", "text": words if len(words) <= most else f"{words[: most - 1]}…", "emoji": False}

    return {
        "text": letter.subject.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;"),
        "mrkdwn": False,
        "blocks": [
            {"type": "header", "text": text(letter.subject, 150)},
            {"type": "section", "text": text(letter.body, _SLACK_CHARACTERS)},
        ],
    }


def _teams(letter: Letter) -> object:
    """An Adaptive Card. Its TextBlock would read a name as Markdown; a TextRun does not."""

    def block(words: str, spacing: str, **style: str) -> object:
        return {"type": "RichTextBlock", "spacing": spacing, "inlines": [{"type": "TextRun", "text": words, **style}]}

    body = [block(letter.subject, "default", weight="bolder", size="medium", color=_TEAMS_COLOURS[letter.tone])]
    for paragraph in letter.body.split("\n\n"):
        body += [block(line, "none" if index else "default") for index, line in enumerate(paragraph.splitlines())]
    card = {
        "$schema": "http://adaptivecards.io/schemas/adaptive-card.json",
        "type": "AdaptiveCard",
        "version": "1.2",
        "body": body,
    }
    attachment = {"contentType": "application/vnd.microsoft.card.adaptive", "contentUrl": None, "content": card}
    return {"type": "message", "attachments": [attachment]}
