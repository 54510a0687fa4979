"""The names under which a contracts table may give each field."""

import difflib

from gridbill.importers.cells.headers import POINT_ALIASES
from gridbill.importers.cells.words import by_alias, key_of
from gridbill.messages import Contract

FIELDS = {field.alias or name: field for name, field in Contract.model_fields.items()}
REQUIRED = [name for name, field in FIELDS.items() if field.is_required()]

_ALIASES = {
    "point": POINT_ALIASES,
    "customer": "customer id, zákazník, číslo zákazníka, zákaznícke číslo, odberateľ, číslo odberateľa",
    "from": "first day, valid from, od, platnosť od, platí od, dátum od, začiatok",
    "to": "last day, valid to, do, platnosť do, platí do, dátum do, koniec",
    "operator": "prevádzkovateľ, prevádzkovateľ sústavy, pds, mds",
    "rate": "tariff, sadzba, distribučná sadzba, tarifa",
    "mrk_kw": "mrk, maximálna rezervovaná kapacita, maximálna rezervovaná kapacita kW",
    "breaker_a": "breaker, istič, istič A, hlavný istič, hlavný istič A",
    "upstream_breaker_a": "predradený istič, predradený istič A",
    "phases": "fázy, počet fáz",
    "rk_kw": "rk, rezervovaná kapacita, rezervovaná kapacita kW",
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
}
_FIELD_BY_KEY = by_alias({name: _ALIASES.get(name, "") for name in FIELDS})


def field_named(name: str) -> str | None:
    return _FIELD_BY_KEY.get(key_of(name))


def field_nearly_named(name: str) -> str | None:
    """The field of which this is probably a misspelling."""
    nearest = difflib.get_close_matches(key_of(name[:100]), _FIELD_BY_KEY, n=1, cutoff=0.85)
    return _FIELD_BY_KEY[nearest[0]] if nearest else None
