"""The file reader's options, as questions to a clerk."""

import re
from typing import NamedTuple

from gridbill.wording.phrases import Phrase, Wording


class Question(NamedTuple):
    asks: Wording
    example: str = ""  # for a free answer
    choices: tuple[str, ...] = ()
    hint: Wording | None = None


QUESTIONS = {
    "point": Question(Wording("Which metering point is it for?", "Ktorému odbernému miestu súbor patrí?")),
    "stamp": Question(
        Wording("What does each time mark?", "Čo označuje čas v riadku?"),
        choices=("start", "end"),
        hint=Wording(
            "A day that runs from 00:15 to 24:00 has ends; one from 00:00 to 23:45 has starts.",
            "Ak deň beží od 00:15 do 24:00, sú to konce; ak od 00:00 do 23:45, sú to začiatky.",
        ),
    ),
    "unit": Question(
        Wording("In what unit are the values?", "V akej jednotke sú hodnoty?"),
        choices=("kWh", "kW", "MWh", "MW", "Wh", "W"),
    ),
    "channel": Question(
        Wording("What do the values measure?", "Čo hodnoty merajú?"),
        choices=("import", "export", "inductive", "capacitive"),
    ),
    "values": Question(
        Wording("What kind of values are they?", "Aký druh hodnôt to je?"), choices=("intervals", "registers")
    ),
    "multiplier": Question(
        Wording("Multiply the values by (1 if they are final)", "Násobiteľ hodnôt (1, ak sú už konečné)"), "40, 200/5"
    ),
    "date_order": Question(Wording("What day is 01/02?", "Ktorý deň je 01/02?"), choices=("dmy", "mdy")),
    "decimal_mark": Question(
        Wording("Which is the decimal mark?", "Čo oddeľuje desatinné miesta?"), choices=("comma", "point")
    ),
    "time_zone": Question(Wording("In what zone are the times?", "V akom časovom pásme sú časy?"), "UTC, +01:00"),
    "interval_minutes": Question(Wording("Minutes in an interval", "Dĺžka intervalu v minútach"), "15"),
    "negative": Question(
        Wording("What do negative numbers stand for?", "Čo znamenajú záporné čísla?"), choices=("import", "export")
    ),
    "zero_state": Question(
        Wording("What does a register's 0 mean?", "Čo znamená stav elektromera 0?"), choices=("start", "placeholder")
    ),
    "type_c": Question(
        Wording("Are the points metered as type C?", "Majú miesta meranie typu C?"),
        choices=("true",),
        hint=Wording(
            "If not, export the file again with 15-minute values.",
            "Ak nie, vyexportujte súbor znova s 15-minútovými hodnotami.",
        ),
    ),
    "encoding": Question(Wording("The text's encoding", "Kódovanie textu"), "windows-1250, utf-8"),
    "sheets": Question(Wording("Which sheet is to be read?", "Ktorý hárok sa má načítať?")),
    "columns": Question(Wording("What does the column hold?", "Čo je v stĺpci?"), "import_kwh=Spotreba"),
    "statuses": Question(Wording("What does the status mean?", "Čo znamená tento stav merania?"), "N=estimated"),
    "ignore": Question(
        Wording("Pass over titles and columns with this text", "Preskočiť nadpisy a stĺpce s týmto textom")
    ),
}
_MEANINGS = {
    "start": Wording("The start of the interval", "Začiatok intervalu"),
    "end": Wording("The end of the interval", "Koniec intervalu"),
    "kWh": Wording("kWh (energy)", "kWh (energia)"),
    "kW": Wording("kW (mean power)", "kW (priemerný výkon)"),
    "import": Wording("Energy drawn", "Odber"),
    "export": Wording("Energy fed into the grid", "Dodávka do siete"),
    "inductive": Wording("Inductive reactive energy", "Jalová induktívna energia"),
    "capacitive": Wording("Capacitive reactive energy", "Jalová kapacitná energia"),
    "intervals": Wording("Each interval's own amount", "Množstvo za každý interval"),
    "registers": Wording("The meter's running states", "Stavy elektromera"),
    "dmy": Wording("1 February", "1. február"),
    "mdy": Wording("2 January", "2. január"),
    "true": Wording("Yes: spread longer values evenly", "Áno: dlhšie obdobia rozložiť rovnomerne"),
    "ignore": Wording("Not to be read", "Nenačítať"),
    "measured": Wording("Measured", "Namerané"),
    "estimated": Wording("Estimated", "Odhadnuté"),
    "missing": Wording("Missing", "Chýba"),
    "point": Wording("The metering point", "Odberné miesto"),
    "date": Wording("The date", "Dátum"),
    "time": Wording("The time", "Čas"),
    "status": Wording("The status", "Stav merania"),
}
_OWN_MEANINGS = {
    ("decimal_mark", "comma"): Wording("The comma", "Čiarka"),
    ("decimal_mark", "point"): Wording("The point", "Bodka"),
    ("zero_state", "start"): Wording("A new meter starts at it", "Začína ním nový elektromer"),
    ("zero_state", "placeholder"): Wording("The state was not read", "Stav nebol odčítaný"),
}
_PAIR = Wording("“{theirs}”: {ours}", "„{theirs}“: {ours}")
_AS_IT_IS = Wording("{text}", "{text}")


def choice_label(option: str, choice: str) -> Phrase:
    if option in ("columns", "statuses") and "=" in choice:
        first, _, second = choice.partition("=")
        ours, theirs = (first, second) if option == "columns" else (second, first)
        return _PAIR(theirs=theirs, ours=_MEANINGS[ours]() if ours in _MEANINGS else ours)
    wording = _OWN_MEANINGS.get((option, choice), _MEANINGS.get(choice)) if QUESTIONS[option].choices else None
    return wording() if wording else _AS_IT_IS(text=choice)


def without_flags(cause: str) -> str:
    """The reader's advice names flags of the command line. The page asks its question instead."""
    return re.sub(r"; [^;]*?--[a-z][^;]*?(?=;| \(the first is | \(and \d|$)", "", cause)
