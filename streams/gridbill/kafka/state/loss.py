"""The refusal to go on when Kafka has lost what the state rests on."""

from pathlib import Path

from gridbill.errors import UserError
from gridbill.settings.model import Settings

WAY_OUT = (
    "Keep every worker's data folder. `gridbill backup FILE --data-dir FOLDER` saves what is left, for a restore "
    "under a new topic_prefix: see 'When Kafka has lost records' in docs/operations.md."
)


class LossError(UserError):
    def __init__(self, problem: str) -> None:
        super().__init__(f"{problem}. Nothing more is billed. {WAY_OUT}")


def loss_note(settings: Settings) -> Path:
    """A worker that has refused leaves its reason there, until one is ready again."""
    return settings.data_dir / f"KEEP-THIS-FOLDER.{settings.topic_prefix}.txt"
