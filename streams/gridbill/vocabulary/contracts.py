"""What a contracts table calls its columns and their values."""

import re

from gridbill.vocabulary.columns import ROLES

FIELD_NAMES = {
    "point": ROLES["point"] + ", odběrné místo",
    "customer": "customer id, zákazník, číslo zákazníka, zákaznícke číslo, odberateľ, číslo odberateľa",
    "from": "first day, valid from, od, platnosť od, platí od, dátum od, začiatok",
    "to": "last day, valid to, do, platnosť do, platí do, dátum do, koniec",
    "operator": "prevádzkovateľ, prevádzkovateľ sústavy, pds, mds",
    "rate": "tariff, sadzba, distribučná sadzba, tarifa",
    "mrk_kw": "mrk, maximálna rezervovaná kapacita, maximálna rezervovaná kapacita kW",
    "breaker_a": "breaker, istič, istič A, hlavný istič, hlavný istič A",
    "upstream_breaker_a": "predradený istič, predradený istič A",
    "phases": "fázy, počet fáz",
    "rk_kw": "rk, rezervovaná kapacita, rezervovaná kapacita kW, reserved capacity",
    "rk_a": "rezervovaná kapacita A",
    "rk_type": "typ RK, druh RK, typ rezervovanej kapacity",
    "export_mrk_kw": "MRK dodávky, MRK dodávky kW, MRK výroby, MRK výroby kW",
    "metering": "meranie, typ merania",
    "vulnerable": "zraniteľný, zraniteľný odberateľ",
    "trial": "skúšobná prevádzka",
    "seasonal": "sezónny, sezónny odber",
    "reserved_transformer": "rezervovaný transformátor, rezervovaný transformátorový výkon",
    "electric_heating": "elektrické vykurovanie",
    "transformer_loss_percent": "transformer loss, straty transformátora, transformačné straty",
    "transformer_kva": "transformátor kVA, výkon transformátora, výkon transformátora kVA",
    "transformer_kv": "transformátor kV, napätie transformátora, napätie transformátora kV",
    "transformer_core": "plechy transformátora, jadro transformátora",
    "transformer_compensated": "kompenzovaný transformátor, transformátor kompenzovaný",
    "backup_of": "záloha pre, záložné napájanie pre",
    "shares_rk_of": "spoločná RK s",
    "shared_mrk_kw": "spoločná MRK, spoločná MRK kW",
    "nt_hours": "hodiny NT, čas NT, pásmo NT",
    "installed_w": "inštalovaný príkon W, príkon W",
    "waivers": "výnimky, úľavy",
    "name": "customer name, názov, meno, obchodné meno, názov zákazníka, názov odberateľa",
    "street": "ulica, ulica a číslo",
    "city": "mesto, obec",
    "postcode": "zip, psč",
    "country": "krajina, štát",
    "alert_emails": "email, emails, emaily, e-maily pre upozornenia",
    "alert_kinds": "druhy upozornení",
    "language": "jazyk",
    "invoice_emails": "invoice email, fakturačný e-mail, e-mail pre faktúry, e-maily pre faktúry",
    "bill_from_samples": "fakturovať zo vzoriek",
    "levies": "odvody",
}
# These add nothing to a name.
FILLERS = re.compile(r"\b(dohodnut[ay]|zmluvn[ay]|smluvni|sjednan[ay]|agreed|contracted|hodnota|v|in)\b")
CAPACITY = re.compile(
    r"\b(m?r[kp]\d*|[km]?w|[km] ?va|amp\w*|power|demand|limit|fuse)\b|kapa[cz]it|capacit|re[sz]erv"
    r"|prikon|vykon|leistung|istic|breaker|sicherung|anschlusswert|\b(kap|rez)\b|\w a$"
)
TRUTHS = {"true": "áno, a, yes, y, pravda, 1, x", "false": "nie, ne, n, no, nepravda, 0"}
CHOICES = {
    "12": "ročná, dvanásťmesačná, 12-mesačná",
    "3": "štvrťročná, trojmesačná, 3-mesačná, 3f, trojfázový",
    "1": "mesačná, 1-mesačná, 1f, jednofázový",
    "old": "staré, starý",
    "new": "nové, nový",
    "sk": "slovenčina, slovensky",
    "en": "angličtina, anglicky, english",
}
