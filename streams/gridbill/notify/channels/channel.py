"""What e-mail and webhooks have in common."""

import ssl
from collections.abc import Sequence
from typing import Literal, Protocol

from gridbill.errors import UserError
from gridbill.notify.delivery import Delivery
from gridbill.notify.letters.letter import Letter
from gridbill.settings.model import Settings

FaultKind = Literal["connection", "login", "sending"]


class Undelivered(Exception):
    """Its text is logged and stored, so it holds no secret and no URL."""

    def __init__(self, cause: str, *, final: bool = False, retry_after_s: float = 0) -> None:
        super().__init__(cause)
        self.final = final
        self.retry_after_s = retry_after_s


class Fault(Undelivered):
    """Between us and the mail server: any other mail would fare the same."""

    def __init__(self, cause: str, kind: FaultKind) -> None:
        super().__init__(cause)
        self.kind = kind


class Refused(Undelivered):
    """By a mail server that works, for this recipient or this mail."""


class TooLarge(Undelivered):
    def __init__(self, cause: str) -> None:
        super().__init__(cause, final=True)


class Channel(Protocol):
    async def send(self, deliveries: Sequence[Delivery], letter: Letter) -> None:
        """One attempt, to the one recipient of these deliveries. Raises Undelivered."""


def tls_context(settings: Settings) -> ssl.SSLContext:
    context = ssl.create_default_context()
    if ca_file := settings.notify.ca_file:
        try:
            context.load_verify_locations(ca_file)
        except OSError as error:
            raise UserError(f"notify.ca_file: cannot load {ca_file}: {error.strerror}") from None
    return context
