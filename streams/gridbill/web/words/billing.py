"""Holds, refusals, rejects and the record of actions, as the state machine writes them in English."""

from gridbill.wording.phrases import Wording

SAID = (
    # Why a month is held
    Wording("{point} {month}: held: {detail}", "{point}, {month}: pozastavené: {detail}"),
    Wording(
        "{count} of {count2} quarter-hours are missing ({count3} %), over {count4} %",
        "chýba {count} z {count2} štvrťhodín ({count3} %), čo je viac ako {count4} %",
    ),
    Wording("{cause}, the most that is estimated", "{cause}, ktoré sa smú odhadnúť"),
    Wording(
        "the reading of {point} at {moment} means {count} kW or kVAr, over {count2} times its MRK",
        "meranie {point} z {moment} znamená {count} kW alebo kVAr, viac ako {count2}-násobok MRK",
    ),
    Wording(
        "no price decision of {operator} is in force on {day}",
        "k {day} neplatí žiadne cenové rozhodnutie prevádzkovateľa {operator}",
    ),
    Wording(
        "the yearly bill from {day} needs readings that cover all of {month}",
        "ročné vyúčtovanie od {day} potrebuje odpočty za celý {month}",
    ),
    Wording(
        "the bill depends on {point}, whose readings are on their way",
        "vyúčtovanie závisí od miesta {point}, ktorého merania sa ešte prenášajú",
    ),
    Wording("the bill depends on {point}, where {cause}", "vyúčtovanie závisí od miesta {point}, kde {cause}"),
    Wording(
        "RK or MRK changes on {day}, inside a month ({clause})", "RK alebo MRK sa mení {day}, počas mesiaca ({clause})"
    ),
    Wording(
        "{count} quarter-hours are missing, and none is estimated: input was lost by {day}",
        "chýbajúce štvrťhodiny ({count}) sa neodhadujú: do {day} sa časť odoslaných údajov stratila",
    ),
    Wording(
        "{customer} was invoiced after the backup: send that contract row again",
        "odberateľovi {customer} sa fakturovalo po zálohe: zadajte jeho riadok zmluvy znova",
    ),
    Wording("its readings wait for a contract", "merania čakajú na zmluvu"),
    Wording("the month has not ended", "mesiac sa ešte neskončil"),
    # Taxes
    Wording(
        "the issuer pays VAT, but taxes.vat gives no rate for {day}",
        "dodávateľ je platiteľ DPH, ale nastavenie taxes.vat nemá sadzbu k {day}",
    ),
    Wording(
        "taxes.levies: {code} has no rate after {day}; add an entry from {day2}, "
        "with eur_per_mwh: 0 if it is no longer due",
        "nastavenie taxes.levies: {code} nemá sadzbu po {day}; doplňte položku od {day2}, "
        "s eur_per_mwh: 0, ak sa už neplatí",
    ),
    Wording(
        "the contract has its own rate of {code}, but taxes.levies has no such levy",
        "zmluva má vlastnú sadzbu {code}, ale v nastavení taxes.levies taká položka nie je",
    ),
    Wording("{cause}; months without one are held", "{cause}; takéto mesiace sa pozastavia"),
    Wording("{cause}; until then, months with later days are held", "{cause}; dovtedy sa neskoršie mesiace pozastavia"),
    # Refused commands
    Wording("{point} {month}: {cause}", "{point}, {month}: {cause}"),
    Wording("the draft has changed since it was shown", "návrh sa od zobrazenia zmenil"),
    Wording("it can no longer be corrected", "mesiac sa už nedá opraviť"),
    Wording("no contract covers it", "na tento mesiac nie je zmluva"),
    Wording("{customer} has no contract in it", "{customer} nemá v tomto mesiaci zmluvu"),
    Wording(
        "it has more than one, so name the customer: {customers}",
        "mesiac má viac odberateľov, preto jedného vyberte: {customers}",
    ),
    Wording("it is before first_month, and is never invoiced", "mesiac je pred first_month a nefakturuje sa"),
    Wording(
        "the point is billed yearly, in the month in which its period ends",
        "miesto sa vyúčtováva ročne, v mesiaci, v ktorom sa jeho obdobie končí",
    ),
    Wording("{number}: {month} can no longer be corrected", "{number}: {month} sa už nedá opraviť"),
    Wording("{number}: that billing has been cancelled already", "{number}: toto vyúčtovanie už je stornované"),
    Wording("{cause}; its reissue is {number}", "{cause}; nahradila ho faktúra {number}"),
    Wording(
        "no document that can still be corrected has the number {number}",
        "číslo {number} nemá žiadny doklad, ktorý sa ešte dá opraviť",
    ),
    Wording("no point is named {point}", "odberné miesto {point} neexistuje"),
    Wording(
        "{point} has no row from {day}; its rows begin on: {days}",
        "{point} nemá riadok od {day}; jeho riadky sa začínajú: {days}",
    ),
    Wording(
        "{point}: the row holds in {month}, which can no longer be corrected",
        "{point}: riadok platí aj za {month}, ktorý sa už nedá opraviť",
    ),
    Wording(
        "{point} {month}: a re-bill would change {customer}'s total by {eur} €",
        "{point}, {month}: prepočet by zmenil sumu odberateľa {customer} o {eur} €",
    ),
    Wording("it is over a year ahead", "mesiac je o viac ako rok"),
    Wording(
        "{point} {month} has been closed, so its readings are kept", "{point}: {month} je uzavretý, merania zostávajú"
    ),
    Wording(
        "a restore has begun and not finished: run it again, then send this again",
        "obnova zo zálohy sa začala a neskončila: správca ju musí zopakovať, potom to skúste znova",
    ),
    # Warnings
    Wording(
        "{point} {month} had this adjustment already, and now has both",
        "{point}, {month}: rovnaká úprava tu už bola, teraz platia obe",
    ),
    Wording(
        "{point}: {customer}'s adjustment of {eur} € in {month} is on no bill: {cause}. "
        "Take it back with the opposite amount, and give it where it belongs",
        "{point}: úprava {eur} € pre odberateľa {customer} za {month} nie je v žiadnom vyúčtovaní: {cause}. "
        "Zrušte ju opačnou sumou a zadajte ju tam, kam patrí",
    ),
    # Rejected readings
    Wording("start: is in the future", "čas merania je v budúcnosti"),
    # The record of actions
    Wording("{number} by {number2} ({eur} €): {reason}", "{number} dokladom {number2} ({eur} €): {reason}"),
    Wording("{customer}, {eur} €: {reason}", "{customer}, {eur} €: {reason}"),
    Wording("{number} ({eur} €)", "{number} ({eur} €)"),
    Wording("{count} readings", "počet meraní: {count}"),
    Wording("the row from {day} of {customer}", "riadok od {day}: {customer}"),
)
