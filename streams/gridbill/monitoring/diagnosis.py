"""What a check of the set-up has found. `gridbill doctor` prints these, and a worker logs its own."""

from dataclasses import dataclass
from typing import Literal

Grade = Literal["ok", "warning", "fault"]


@dataclass(frozen=True)
class Diagnosis:
    grade: Grade
    text: str
    remedy: str = ""  # a sentence, or commands a line each

    def __str__(self) -> str:
        return "\n  ".join([self.text, *self.remedy.splitlines()])
