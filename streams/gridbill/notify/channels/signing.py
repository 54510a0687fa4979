"""Signatures as Standard Webhooks specifies them."""

import base64
import hmac
from datetime import datetime

from standardwebhooks import Webhook

from gridbill.errors import UserError
from gridbill.settings.notify import Notify, webhook_key
from gridbill.settings.secrets import reveal


class Signer:
    """Signs twice: with the operator's secret, and with one that only this URL has.

    A customer gets the second, and so cannot forge a message to another customer.
    """

    def __init__(self, notify: Notify) -> None:
        if not notify.sends_webhooks:
            raise UserError("webhooks need notify.webhook_secret or notify.webhook_secret_file")
        try:
            self._key = webhook_key(reveal(notify.webhook_secret, notify.webhook_secret_file) or "")
        except ValueError as error:
            raise UserError(f"{notify.webhook_secret_file}: {error}") from None

    def secret_for(self, url: str) -> str:
        return "whsec_" + base64.b64encode(hmac.digest(self._key, f"endpoint {url}".encode(), "sha256")).decode()

    def headers(self, url: str, message_id: str, body: str, now: datetime) -> dict[str, str]:
        signers = Webhook(self._key), Webhook(self.secret_for(url))
        return {
            "webhook-id": message_id,
            "webhook-timestamp": str(int(now.timestamp())),
            "webhook-signature": " ".join(signer.sign(message_id, now, body) for signer in signers),
        }
