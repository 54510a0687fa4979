"""The error that holds one point's month."""

from gridbill.messages.notice import HoldReason


class Unbillable(Exception):
    """The month cannot be billed until someone supplies what the message names."""

    def __init__(self, reason: HoldReason, message: str) -> None:
        super().__init__(reason, message)
        self.reason = reason
        self.message = message

    def __str__(self) -> str:
        return self.message
