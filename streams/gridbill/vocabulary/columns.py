"""What a meter table calls its columns, its statuses and its rows of totals."""

import re

ROLES = {
    "point": "point id, metering point, eic, eic kód, eic om, om, číslo om, odberné miesto, číslo odberného miesta, "
    "eic odberného miesta, ean, pod",
    "site": "odběrné místo, číslo odběrného místa, ean om, merací bod, miesto spotreby, zählpunkt, zählpunktnummer, "
    "zählpunktbezeichnung, messstelle, marktlokation, meter point, supply point",
    "meter": "meter id, meter number, serial, serial number, elektromer, číslo elektromera, výrobné číslo",
    "date": "day, dátum, deň, dátum merania, dátum odpočtu, datum odečtu, ablesedatum, reading date",
    "time": "at, timestamp, date time, čas, dátum a čas, dátum čas, dátum a čas merania, čas merania, čas odpočtu, "
    "časová značka, interval, obdobie, období, datum a čas měření, zeit, uhrzeit, zeitstempel, messzeitpunkt",
    "start": "from, begin, start time, interval start, period start, od, čas od, dátum a čas od, začiatok, "
    "začiatok intervalu, začiatok periódy, interval od, obdobie od, začátek, von, zeit von, beginn",
    "end": "to, until, end time, interval end, period end, do, čas do, dátum a čas do, koniec, koniec intervalu, "
    "koniec periódy, interval do, obdobie do, konec, bis, zeit bis, ende",
    "start_date": "date from, dátum od",
    "end_date": "date to, dátum do",
    "period": "perióda",
    "status": "quality, kvalita, príznak, stav hodnoty, status hodnoty",
    "band": "pásmo, tarifa, tarifné pásmo",
    "version": "verzia",
    "spread": "",
    "multiplier": "násobiteľ, konštanta, konštanta merania",
    "unit": "jednotka, merná jednotka, mj, jednotky, units, einheit",
    "channel": "kanál, veličina, obis, typ profilu, profil, smer, smer toku, direction, profile, "
    "richtung, energierichtung, tok, tok energie, energy flow, energy direction",
    "ignore": "",
}
# A value's name is understood only if every word of it is: "Cena za odber" and "Max. odber" are not energy.
VALUE_WORDS = {
    "import": r"import(ed)?|odberu?|od[oe]bra[tn][aey]|spotreb[ay]|usage|consumption|(netz)?bezug|verbrauch",
    "export": r"export(ed)?|dodavk[ay]|dodan[aey]|(netz)?einspeisung",
    "inductive": r"ind|inductive|induktivn[aeiy]|indukcn[aeiy]|lagging",
    "capacitive": r"kap|cap|capacitive|kapacitn[aeiy]|leading",
    "reactive": r"reactive|jalov[aey]|jalovina",
    "register": r"register|registra|cumulative|stav|pocitadl[ao]|ciselnika?|zahlerstand",
    "status": r"status|quality|kvalita|priznak",
    "vt": r"vt",
    "nt": r"nt",
    "value": r"value|hodnot[ay]|mnozstvo|energy|energi[ae]|praca|power|vykonu?|wert|(wirk)?leistung",
    "filler": r"cinn[aeyi]|active|profilu?|current|stredn[ay]|priemern[ay]|mean|nameran[aey]|elektrin[ay]"
    r"|elektromer[au]|celkom|spolu|celkov[ay]|s|so|stratami|bez|strat|v|in|min|gemessener",
    "number": r"\d+",
}
_GRID = r"(?:the |dem |das |distribu\w+ )?(?:siete|s[ií]t[eě]|s(?:[uú]|ou)stavy|[lm]?ds|grid|network|netz)"
# For text as written
DIRECTION_PHRASES = {
    "import": rf"\+[AP]|[AP]\+|(?:z[oe]?|from|aus|vom) {_GRID}",
    "export": rf"[-−–][AP]|[AP][-−–]|(?:do|to|into|ins?|an) {_GRID}|fe?ed\W?in",
    "inductive": r"\+(?:Ri?|Q)|(?:Ri?|Q)\+",
    "capacitive": r"-(?:Rc?|Q)|(?:Rc?|Q)-",
}
# In this order: a substitute for a missing value is still a value.
STATUSES = {
    "estimated": re.compile(r"\b(estimat|substitut|interpol|nahrad|odhad|dopocit|vypocit|dopln|ersatz|geschatz)"),
    "missing": re.compile(r"\b(missing|invalid|no data|chyba|chybi|chybej|neplatn|neznam|nedostup|nenamer|bez dat)"),
    "measured": re.compile(r"^(ok$|measured|valid$|actual|namer[ae]n|meran|platn|skutocn|gemessen)"),
}
TOTAL = re.compile(
    r"(grand |sub|daily |day |monthly )?totals?( \D*)?$|(tages|monats|zwischen)?summe\b|gesamt"
    r"|(\d+ \d+ \d+ )?([a-z]+ |medzi|mezi)?(spolu|celk[oe]m|so?ucet|summe|gesamt|total$)\b|σ$|pocet |anzahl "
    r"|(suma?|priemer|prumer|average|m(ax|in)(imum)?)( \D*)?$"
)
