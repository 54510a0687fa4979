"""What the readers of files say in English. Slovak leaves out their advice on flags: the page asks instead."""

from gridbill.wording.phrases import Wording

CHANNELS = {
    "import": Wording("import", "odber"),
    "export": Wording("export", "dodávka"),
    "inductive": Wording("inductive", "jalová induktívna"),
    "capacitive": Wording("capacitive", "jalová kapacitná"),
    "import_kwh": Wording("import_kwh", "odber (kWh)"),
    "export_kwh": Wording("export_kwh", "dodávka (kWh)"),
    "inductive_kvarh": Wording("inductive_kvarh", "jalová induktívna (kVArh)"),
    "capacitive_kvarh": Wording("capacitive_kvarh", "jalová kapacitná (kVArh)"),
}

_HOW_IT_WAS_READ = {
    "contracts, {detail}: {count} row{s}, {count2} point{s2}": "zmluvy, {detail}; riadky: {count}, miesta: {count2}",
    "plain readings": "merania v tvare gridbill",
    "{vendor} export": "export {vendor}",
    "OKTE MSCONS: {names}": "OKTE MSCONS: {names}",
    "table": "tabuľka",
    "{encoding} with semicolons": "{encoding} s bodkočiarkami",
    "{encoding} with commas": "{encoding} s čiarkami",
    "{encoding} with tabs": "{encoding} s tabulátormi",
    "sheet {quoted}": "hárok {quoted}",
    "energy in kWh and kVArh": "energia v kWh a kVArh",
    "{channel} in {unit} from {quoted}": "{channel} v {unit} zo stĺpca {quoted}",
    "{channel} register in {unit} from {quoted}": "{channel}, stavy v {unit} zo stĺpca {quoted}",
    "stamps are reading times": "časy sú časmi odpočtu",
    "stamps mark each interval's start": "čas označuje začiatok intervalu",
    "stamps mark each interval's end": "čas označuje koniec intervalu",
    "with its end beside it": "koniec je vedľa",
    "with UTC offsets": "s posunom od UTC",
    "in {zone} time": "v pásme {zone}",
    "day first": "deň je prvý",
    "month first": "mesiac je prvý",
    "a row for each day, from midnight in {zone} time": "riadok na každý deň, od polnoci v pásme {zone}",
    "point {point}: {count} quarter-hour{s} from {clock} to {clock2}": (
        "miesto {point}; štvrťhodiny: {count}, od {clock} do {clock2}"
    ),
    "{count} points: {count2} quarter-hour{s} from {clock} to {clock2}": (
        "miesta: {count}; štvrťhodiny: {count2}, od {clock} do {clock2}"
    ),
    "no gaps": "bez medzier",
    "{count} missing in gaps (first {clock} of {point})": "v medzerách chýba {count} (prvá {clock}, {point})",
    "{count} estimated": "odhadnuté: {count}",
    "totals: {cause}": "súčty: {cause}",
    "{channel} {count}": "{channel} {count}",
    "multiplied by {count}": "vynásobené číslom {count}",
    "no readings": "žiadne merania",
    "not read: {names}": "nenačítané: {names}",
    "{count} row{s} without a value, not taken as 0": "riadky bez hodnoty, ktoré sa neberú ako 0: {count}",
    "{channel} has no value in {count} of {count2} quarter-hours": (
        "{channel} nemá hodnotu v {count} z {count2} štvrťhodín"
    ),
    "totals of other rows agree with them, and are passed over": "súčtové riadky sedia s ostatnými a preskočia sa",
    "{point}: {count} value{s} spread over several quarter-hours and marked as estimated": (
        "{point}: hodnoty rozložené do viacerých štvrťhodín ako odhad: {count}"
    ),
    "a peak inside cannot be seen": "špičku v nich nevidno",
    "the register stood still and then caught up: the energy is spread over the standstill, and is no measured peak": (
        "stav elektromera stál a potom poskočil: energia sa rozloží na celý ten čas a nie je nameranou špičkou"
    ),
    "the register's 0 is taken as a state that was not read, and left out": "stav 0 sa vynechá ako neodčítaný",
    "{point} at {clock} seems to hold the energy of the zeros before it too; if so, it is no measured peak": (
        "hodnota {point} z {clock} zrejme obsahuje aj energiu predošlých núl; ak áno, nie je to nameraná špička"
    ),
    "names its own point, so --point {point} is not used": "uvádza vlastné odberné miesto, takže {point} sa nepoužije",
    "the values include transformer losses (so stratami)": "hodnoty zahŕňajú straty transformátora",
}
_WHAT_IS_WRONG = {
    "does not say which point it is for": "neuvádza, ktorému odbernému miestu patrí",
    "does not say whether a stamp marks the start or the end of its interval": (
        "neuvádza, či čas označuje začiatok alebo koniec intervalu"
    ),
    "is for {point}, not {point2}; correct or leave out --point": "patrí miestu {point}, nie {point2}",
    "no column of the time or of energy or power is recognised among {names}": (
        "medzi stĺpcami {names} sa nenašiel čas ani energia či výkon"
    ),
    "no column of the time is recognised among {names}": "medzi stĺpcami {names} sa nenašiel čas",
    "no column of energy or power is recognised among {names}": "medzi stĺpcami {names} sa nenašla energia ani výkon",
    "has no unit": "nemá jednotku",
    "does not say what it measures": "neuvádza, čo meria",
    "only ever rises": "hodnoty stále len rastú",
    "the comma in {quoted} may mark decimals or thousands": "čiarka v {quoted} môže byť desatinná aj tisícová",
    "the point in {quoted} may mark decimals or thousands": "bodka v {quoted} môže byť desatinná aj tisícová",
    "{quoted} may have the day or month first": "v {quoted} môže byť prvý deň aj mesiac",
    "the status {quoted} is not known": "stav {quoted} nie je známy",
    "has readings on the sheets {names}": "má merania na hárkoch {names}",
    "{quoted} speaks of a ratio": "{quoted} spomína násobiteľ",
    "{quoted} speaks of a unit": "{quoted} spomína jednotku",
    "speaks of a unit or a direction, and is not understood": "spomína jednotku alebo smer, no nedá sa rozpoznať",
    "{point} has {cadence} values, too coarse for a quarter-hour peak": (
        "{point} má dlhšie ako 15-minútové hodnoty, z ktorých sa nedá určiť štvrťhodinová špička"
    ),
    "{quoted} is not a number": "{quoted} nie je číslo",
    "{quoted} is negative": "{quoted} je záporné",
    "{quoted} is not a date or a time such as 31.01.2026 23:45 or 2026-01-31": (
        "{quoted} nie je dátum ani čas ako 31.01.2026 23:45 alebo 2026-01-31"
    ),
    "{quoted} is an id that a spreadsheet has rounded; format the column as text": (
        "{quoted} je označenie, ktoré tabuľkový program zaokrúhlil; nastavte stĺpcu formát text"
    ),
    "{quoted} is a formula's error; correct or empty the cell": "{quoted} je chyba vzorca; bunku opravte alebo vymažte",
    "the EIC {point} has a wrong check character; is it mistyped?": (
        "EIC {point} má nesprávny kontrolný znak; nie je v ňom preklep?"
    ),
    "is the last, and has fewer cells than the header; was the file cut short?": (
        "je posledný a má menej buniek ako hlavička; nie je súbor neúplný?"
    ),
    "has no column for {names}; a contract needs {names2}": "nemá stĺpec {names}; zmluva potrebuje {names2}",
    "is not a field of a contract, and is not read": "nie je údaj zmluvy a nenačíta sa",
    "is not read": "nenačíta sa",
    "skipped as a remark": "preskočené ako poznámka",
    "has no time, and is skipped as a row of totals": "nemá čas a preskočí sa ako súčtový riadok",
    "is required": "je povinný údaj",
    "is empty": "nič neobsahuje",
    "is not a table, a workbook, JSON or XML": "nie je tabuľka, zošit, JSON ani XML",
    "is an OpenDocument file; save it as .xlsx or CSV": "je súbor OpenDocument; uložte ho ako .xlsx alebo CSV",
    "is a damaged or locked archive or workbook: {reason}": "je poškodený alebo zamknutý archív či zošit: {reason}",
    "is larger than the limit of {count} MiB; split it into several files": "má viac ako {count} MiB; rozdeľte ho",
}
_HOW_THEY_ARE_JOINED = {
    "{cause} (and {count} more like it)": "{cause} (podobných ďalších: {count})",
    "{cause} (the first is {quoted})": "{cause} (prvý je {quoted})",
    "{cause}; {flags}": "{cause}",
    "{file}, row {count}, column {quoted}": "{file}, riadok {count}, stĺpec {quoted}",
    "{file}, row {count}": "{file}, riadok {count}",
    "{file}, column {quoted}": "{file}, stĺpec {quoted}",
}
SAID = tuple(Wording(*pair) for pair in (_HOW_IT_WAS_READ | _WHAT_IS_WRONG | _HOW_THEY_ARE_JOINED).items())
