"""A clerk's answers on how to read a file. Each is one of the reader's options, with a value."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from gridbill.web.words.options import QUESTIONS

REPEATABLE = ("columns", "statuses", "sheets", "ignore")


class Answer(NamedTuple):
    option: str
    value: str


def answers_in(form: Mapping[str, str]) -> list[Answer]:
    """From fields named `answer.N.option`. Of two for an option that takes one value, the first holds."""
    found: dict[object, Answer] = {}
    for name, value in form.items():
        if (match := re.fullmatch(r"answer\.\w+\.(\w+)", name)) and match[1] in QUESTIONS:
            answer = Answer(match[1], value)
            found.setdefault(answer if answer.option in REPEATABLE else answer.option, answer)
    return list(found.values())


def as_options(answers: Sequence[Answer]) -> dict[str, object]:
    return {
        option: [each.value for each in answers if each.option == option] if option in REPEATABLE else value
        for option, value in answers
    }
