"""Words by which a title, a remark or a column's name speaks of something that could change the figures.

These lists err on the wide side: a word too many costs the user an option, and one too few a wrong invoice.
"""

import re

RATIO = re.compile(
    r"nasob|koef|coeff|[kc]onstant[aeyu]?\b|prepoc|multipl|wandler|ubersetz|se[kc][uo]ndar|secondary|skalier"
    r"|(?<!bankovy )(?<!bankovni )(?<!bankovym )prevod|\b(mf|k[iup]|[cvp]tr|tc) \d"
    r"|(?<!power )(?<!load )(?<!leistungs)(?<!emission )fa[kc]tor\b|verhaltnis|impuls|\bdivide|\b(vy)?del(it|en)"
    r"|\b(ratios?|pomer|[mp]t[pni]|ct|scal(e|ed|ing)|mierka|meritko|pulses?|teilen|krat|cinitel|sucinitel|soucinitel)\b"
    r"|\b(tis|tisic\w*|thousands?|tausend|tsd|desatin(y|ach)|desetin(y|ach)|stotin\w*|tenths|zehntel)\b"
    r"|\b(konst|const|nas|gain|stovk\w+|desiatk\w+|hundreds)\b|(current|voltage|instrument) transformer"
    r"|(prud|proud|napat|meraci)\w* transformat|transformat\w* (prud|proud|napat)"
)
# For text as written, in lower case: 300/5, 22 kV/100, x40, 40x, k=40, in 0.1 kWh
RATIO_SHAPE = re.compile(
    r"\b\d+[05] ?[av]? ?[/:] ?(?:[15]|1[01]0)(?![\d/.:])|\d ?kv ?/ ?\d|\b22 ?/ ?0[.,]1\b|\d ?a ?/ ?[\d.,]+ ?a\b"
    r"|(?<![\w-])(?<!\d )(?<!sadzba: )(?<!sadzba )(?!x[12]\b)[x×*] ?\d|\d ?[x×](?! ?\w)|wh? ?[x×*]|\bk[iup]? ?[=:] ?\d"
    r"|(hodnoty|values|werte) ?[x/:] ?\d+$"
    r"|(?:\b(?:v|in|po)|[(\[]|jednotka:|unit:) ?(?:10+|1 000|0[.,]0*1) ?[km]?(?:w|var)h?\b"
)
# For text as written: a round number under a label, which is taken for a ratio unless the label is one of COUNTED
ROUND_NUMBER = re.compile(r"[^\W\d].*[:=] ?[1-9]\d{0,3}[05]([.,]0+)?")
COUNTED = re.compile(
    r"\b(pocet|count|anzahl|rows|riadk|radk|zaznam|records|interval|period|rozlis|resolution|krok|raster|min|rok|year"
    r"|jahr|mesi|month|den|day|tyzd|week|cislo|number|nummer|nr|no|id|kod|code|psc|plz|zip|ver[sz]|istic|napat|frek"
    r"|objednav|order|zmluv|smlouv|contract|vertrag|faktur|invoice|rechnung|symbol|konto|ucet|account|dph|vat|stredisk"
    r"|mi?e?stnost|room|raum|ploch|area|flache|zamestn|employ|tel|ico|dic)"
)
# Where 10/5 is a house's number
ADDRESS = re.compile(r"\b(ul|ulic[ae]|namesti?e?|cesta|street|road|add?res\w+)\b|(strasse|gasse|platz|weg) \d")
ZONE = re.compile(
    r"utc(\b|\d)|\b(gmt|bst|wet|[ce]es?t|selc|mes?z|dst|tz|zulu|daylight|greenwich\w*|offset|local)\b|(?<!\d )\bsec\b"
    r"|time ?zone|zeitzone|ortszeit|casov\w+ (pasm|zon)|\bposun|\b(europe|asia|america|etc) [a-z]"
    r"|(?<!prechod na )\b(letn|zimn|stredoe[uv]r|svetov|standardn|univerzaln|miestn|mistn|lokaln)\w* cas"
    r"|(summer|winter|standard|universal|european|sommer|normal|welt|europaische) ?(time|zeit)"
    r"|\b(cas(y|ov\w+)?|zeit\w*|times?|hodiny|clock)\b.* (zimn|letn|leto\b|winter|standard$)"
    r"|\b(bez|ohne|keine|no|without) (zmen\w+ cas|zeitumstell|clock chang)"
)
# For text as written
ZONE_NAME = re.compile(
    r"(?:UTC|GMT)(?: ?[+-] ?\d\d?(?::?\d\d)?)?|\b(?:Europe|Asia|America|Etc)/[\w+-]+|(?<![\w:])(?<!\d )[+-]\d\d:\d\d"
    r"|(?P<local>(?:CET|SEČ|MEZ) ?/ ?(?:CEST|SELČ|MESZ)|local|(?:lok[aá]ln|miestn|m[ií]stn)\w+ [cč]as\w*|ortszeit)",
    re.IGNORECASE,
)
# A zone among these words alone is the zone of the stamps.
AROUND_A_ZONE = re.compile(
    r"(\b(cas\w*|pasm\w|zon\w|time\w*|stamps?|zeit\w*|uhrzeit\w*|tz|dat\w*|udaje|znacky|peciatky|hodnot\w*|values?"
    r"|werte|alle?|vsetky|vsechny|su|jsou|je|are|is|sind|v|in|a|and|und|uveden\w*|given|shown|angegeben|pozn\w*|note"
    r"|hinweis|od|do|start|end|from|to|at|von|bis|zaciatok|koniec|interval\w*)\b| )*"
)
POINT = re.compile(
    r"\b(eic|ean|om|mie?st[oa] (odb|spot|mer)\w*|mer\w+ (bod|mie?st\w)|point|site|objekt|hal[al]e?|budova|building"
    r"|anlage|zakaznik|odberatel|customer|kunde|prevadzka|provozovna|location|standort|meter|elektromer|zahler)\b"
    r"|\b(najom(ca|nik)|najemce|mieter|tenant|firma|company|zariadenie|zarizeni|device|gerat|mer[ai]dlo|vyvod)\b"
    r"|\bpodruzn|^(name|nazov|nazev)$"
    r"|odbern\w+ m|zahlpunkt|messpunkt|messstelle|lokation|\b\d\d ?[zw][a-z0-9]{13}\b"
)
REGISTER = re.compile(
    r"stav\w* (pocitad|regist|elektromer|ciselnik|mer[ai]dl)|zahlerst|[kc]umul[ai]|register (stat|read)"
    r"|^(meter (reading|index)|odpocet|odecet|ablesung) [km]?wh$"
)
# A unit that is not one of ours, or is spelt out
ODD_UNIT = re.compile(r"\b(g ?wh?|[mg]j|[km] ?va ?h?|\w*watt\w*|jednotk\w+|units?(?! \d+ \w)|einheit)\b")
# These may mean energy that is not drawn from the grid, though no column is read by them.
PERHAPS_NOT_IMPORT = re.compile(
    r"\b(vyrob([ay]\b|en)|fve|f?pv|fotovolt|photovolt|solar|genera(tion|tor)|produc(tion|ed)|produkc|erzeug|predaj|prodej"
    r"|vykup|prebyt|pretok|surplus|inject|deliver|receiv|return|revers|outflow|outgoing|sold|spatn|zpetn|odovzd"
    r"|zaporn|negativ|abgabe|blind|profil a$|supply$|supplied)|speis|liefer(ung|t)|uberschuss"
    r"|\b(vyrobn[aey]$|elektrar|kraftwerk|mve\b|kogener|feed|outbound|minus|von$|out$|vystup|output|[kq].adrant)"
)
# An outage, and the export of a file
NO_DIRECTION = re.compile(
    r"(vypad|prerus|obnov|obmedz|omez)\w+ dodavky|\b(dat\w*|csv|excel|portal) export\w*"
    r"|export\w* (dat|csv|xls|z\b|zo\b|on\b|by\b|from|udaj|nameran|profil|aus\b)"
)
# About something other than the table's values: prices, limits, peaks and the power factor
ASIDE = re.compile(
    r"\b(cen[ay]\b|price|preis|cost|kosten|naklad|eur\b|czk|m?rk\b|rezerv|reserved|capacity|kapacita|instal|max|minim"
    r"|peak|ucinn?ik|cos|tg\b|power factor|co2|[12] 6\b|zdanliv|apparent)|leistungsfaktor|scheinleistung"
)
POWER = re.compile(r"vykon|prikon|zat[ai]zeni|leistung|\bpower\b|\bkw\d|\b[km] ?va\b")
SUM = re.compile(r"\b(spolu|celk[oe]|so?ucet|total|summe|gesamt)")
# For text as written: it ends as a name does, in a number, in capitals, in a proper noun or in a company's form.
NAMING = re.compile(r"(\d|\b[A-Z]+|\w [A-ZÁČĎĽŇÖŘŠŤÚÜŽ]\w+|\bs\. ?r\. ?o|\ba\. ?s)\W*$")
# What happened, or who supplies: such a line names no point.
NO_NAME = re.compile(
    r"poruch|vypad|odstav|udrzb|outage|ausfall|storung|wartung|sviat|svat|holiday|\b(den|day|tag|kw)\b"
    r"|^(dodavatel|supplier|lieferant)\b"
)
# About the file's making, or its pages
MADE = re.compile(
    r"vytvor|(vy)?genero|generat|creat|erstell|export(ov|ed|ier)|(vy)?tlac|print|stiahn|stazen|stran[ak]|page|seite"
)
