"""A real mail server and a real HTTP server, on loopback."""

import asyncio
import base64
import email
import email.policy
import socket
import ssl
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple

import trustme
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import SMTP, AuthResult

from gridbill.kafka.broker import free_port

USER, PASSWORD = "gridbill", "mail-password-4711"
SECRET = "whsec_" + "bm90IGEgcmVhbCBzZWNyZXQsIG9ubHkgYSB0ZXN0J3M="


class Authority:
    def __init__(self, folder):
        self._authority = trustme.CA()
        self.file = folder / "ca.pem"
        self._authority.cert_pem.write_to_path(self.file)

    def server_context(self, name):
        context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
        self._authority.issue_cert(name).configure_cert(context)
        return context


class _Session(SMTP):
    async def auth_XOAUTH2(self, _, arguments):
        """As Microsoft's: the initial response is `user=...^Aauth=Bearer ...^A^A` in base64."""
        server, given = self.event_handler, base64.b64decode(arguments[1]).decode()
        server.logins += 1
        return AuthResult(success=given == f"user={USER}\1auth=Bearer {server.token}\1\1", handled=False)


class _Controller(Controller):
    def factory(self):
        return _Session(self.handler, **self.SMTP_kwargs)


class MailServer:
    """With TLS it asks for a login. `refusals` maps an address to the answer that it gets.

    While `answering` is cleared it keeps each mail, but does not say so.
    """

    def __init__(self, authority, security="starttls"):
        self.port, self.mails, self.refusals, self.data_answer = free_port(), [], {}, None
        self.password, self.token, self.logins, self.largest_bytes = PASSWORD, None, 0, None
        self.answering, self.unanswered, self.most_unanswered = threading.Event(), 0, 0
        self.answering.set()
        self.settings = {"smtp_host": "127.0.0.1", "smtp_port": self.port, "smtp_security": security}
        self.settings["sender"] = "alerts@park.example"
        self.options, self._controller, self._kept_port = {}, None, None
        if security != "none":
            self.settings |= {"smtp_username": USER, "smtp_password": PASSWORD, "ca_file": authority.file}
            context = authority.server_context("127.0.0.1")
            self.options = {"authenticator": self._log_in} | (
                {"tls_context": context, "require_starttls": True, "auth_required": True}
                if security == "starttls"
                else {"ssl_context": context, "auth_require_tls": False}
            )

    def start(self):
        self.stop()
        self._controller = _Controller(
            self, hostname="127.0.0.1", port=self.port, server_hostname="mail.example", ready_timeout=60, **self.options
        )
        self._controller.start()
        return self

    def stop(self):
        if self._controller:
            self._controller.stop()
        if self._kept_port:
            self._kept_port.close()
        self._controller = self._kept_port = None

    def go_down(self):
        """Until `start`. The port stays bound, so that no other program gets it and the mail."""
        self.stop()
        self._kept_port = socket.socket()
        self._kept_port.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        self._kept_port.bind(("127.0.0.1", self.port))

    def to(self, address):
        return [mail for mail in self.mails if mail.envelope_to == [address]]

    def _log_in(self, server, session, envelope, mechanism, given):
        self.logins += 1
        return AuthResult(
            success=(given.login, given.password) == (USER.encode(), self.password.encode()), handled=False
        )

    async def handle_RCPT(self, server, session, envelope, address, options):
        if "authenticator" in self.options and not session.authenticated:
            return "530 Log in first"
        if address in self.refusals:
            return self.refusals[address]
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        if self.largest_bytes and len(envelope.content) > self.largest_bytes:
            return "552 5.3.4 Message size exceeds fixed limit"
        if self.data_answer:
            return self.data_answer
        mail = email.message_from_bytes(envelope.content, policy=email.policy.default)
        mail.envelope_to, mail.raw = envelope.rcpt_tos, envelope.content
        self.mails.append(mail)
        self.unanswered += 1
        self.most_unanswered = max(self.most_unanswered, self.unanswered)
        try:
            while not self.answering.is_set():
                await asyncio.sleep(0.01)
        finally:
            self.unanswered -= 1
        return "250 OK"


class Post(NamedTuple):
    path: str
    headers: dict
    body: bytes


class HttpServer:
    """`answers` maps a path to (status, headers), with or without a body, or to "hang"."""

    def __init__(self, tls=None):
        self.posts, self.answers, self.released = [], {}, threading.Event()
        outer = self

        class Handler(BaseHTTPRequestHandler):
            def do_POST(self):
                body = self.rfile.read(int(self.headers.get("content-length", 0)))
                answer = outer.answers.get(self.path, (204, {}))
                outer.posts.append(Post(self.path, {name.lower(): text for name, text in self.headers.items()}, body))
                if answer == "hang":
                    outer.released.wait()
                    answer = (204, {})
                self.send_response(answer[0])
                for header in answer[1].items():
                    self.send_header(*header)
                self.end_headers()
                self.wfile.write(b"".join(answer[2:]))

            do_GET = do_CONNECT = do_POST

            def log_message(self, *arguments):
                pass

        class Server(ThreadingHTTPServer):
            request_queue_size = 128

            def handle_error(self, *arguments):
                """A client that has given up is part of the tests."""

        self._server = Server(("127.0.0.1", 0), Handler)
        if tls:
            self._server.socket = tls.wrap_socket(self._server.socket, server_side=True)
        self.port = self._server.server_port
        self.url = f"http://127.0.0.1:{self.port}"
        self.settings = {"webhook_secret": SECRET, "webhook_allowed_networks": "127.0.0.1/32"}
        threading.Thread(target=self._server.serve_forever, args=(0.02,), daemon=True).start()

    def stop(self):
        self.released.set()
        self._server.shutdown()
        self._server.server_close()
