"""A mail server that sends nothing on, and a page that shows what it was given. Both are on loopback."""

import email.policy
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from email.message import EmailMessage
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import Any, cast

from aiosmtpd.controller import Controller
from jinja2 import Template

_PAGE = Template(
    """<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>The demo's mailbox</title><link rel="stylesheet" href="{{ pages_url }}/static/gridbill.css">
<main>
<div><h1>The demo's mailbox</h1><p class="about">All that gridbill has mailed, newest first. Reload for more.</p></div>
{% for number, mail in mails | reverse %}
<section class="card"><h2>{{ mail["Subject"] }}</h2><p class="about">To {{ mail["To"] }} · {{ mail["Date"] }}</p>
<p style="white-space: pre-line; margin: 8px 0">{{ mail.get_body(("plain",)).get_content() }}</p>
<p class="buttons">{% for part in mail.iter_attachments() %}
<a class="button quiet" href="/{{ number }}/{{ loop.index0 }}">{{ part.get_filename() }}</a>{% endfor %}</p></section>
{% else %}<p class="card empty">Nothing yet.</p>{% endfor %}
</main>""",
    autoescape=True,
)


class _Sink:
    def __init__(self) -> None:
        self.mails: list[EmailMessage] = []

    async def handle_DATA(self, server: Any, session: Any, envelope: Any) -> str:
        self.mails.append(email.message_from_bytes(envelope.content, policy=email.policy.default))
        return "250 OK"


@contextmanager
def running_mailbox(smtp_port: int, pages_url: str) -> Iterator[str]:
    """Yields the address of its page, which borrows the style sheet at `pages_url`."""
    sink = _Sink()

    class Viewer(BaseHTTPRequestHandler):
        def do_GET(self) -> None:
            mails = list(enumerate(sink.mails))
            parts = {f"/{n}/{index}": part for n, mail in mails for index, part in enumerate(mail.iter_attachments())}
            self.send_response(200)
            if part := parts.get(self.path):
                self.send_header("Content-Type", part.get_content_type())
                self.send_header("Content-Disposition", f'attachment; filename="{part.get_filename()}"')
                body = cast(bytes, part.get_payload(decode=True))
            else:
                self.send_header("Content-Type", "text/html; charset=utf-8")
                body = _PAGE.render(mails=mails, pages_url=pages_url).encode()
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, format: str, *arguments: object) -> None:
            pass

    smtp = Controller(sink, hostname="127.0.0.1", port=smtp_port, server_hostname="localhost", ready_timeout=60)
    smtp.start()
    with ThreadingHTTPServer(("127.0.0.1", 0), Viewer) as viewer:
        threading.Thread(target=viewer.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{viewer.server_port}/"
        finally:
            viewer.shutdown()
            smtp.stop()
