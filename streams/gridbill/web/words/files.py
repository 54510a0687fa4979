"""What the readers of files say in English."""

from gridbill.wording.phrases import Wording

CHANNELS: dict[str, Wording] = {}
SAID: tuple[Wording, ...] = ()
