"""A contract row's fields, and what its checks say in English."""

from gridbill.wording.phrases import Wording

FIELDS = {
    "point": Wording("Metering point", "Odberné miesto"),
    "customer": Wording("Customer's number", "Číslo odberateľa"),
    "from": Wording("First day", "Platí od"),
    "to": Wording("Last day", "Platí do"),
    "operator": Wording("Operator", "Prevádzkovateľ"),
    "rate": Wording("Rate", "Sadzba"),
    "metering": Wording("Type of metering", "Typ merania"),
    "mrk_kw": Wording("MRK (kW)", "MRK (kW)"),
    "rk_kw": Wording("RK (kW)", "RK (kW)"),
    "rk_type": Wording("RK's term (months)", "Typ RK (mesiace)"),
    "breaker_a": Wording("Main breaker (A)", "Hlavný istič (A)"),
    "phases": Wording("Phases", "Počet fáz"),
    "name": Wording("Name", "Názov alebo meno"),
    "street": Wording("Street", "Ulica a číslo"),
    "postcode": Wording("Postcode", "PSČ"),
    "city": Wording("Town", "Obec"),
    "country": Wording("Country code", "Kód štátu"),
    "ico": Wording("IČO", "IČO"),
    "dic": Wording("DIČ", "DIČ"),
    "ic_dph": Wording("IČ DPH", "IČ DPH"),
    "invoice_emails": Wording("E-mails for invoices", "E-maily pre faktúry"),
    "alert_emails": Wording("E-mails for alerts", "E-maily pre upozornenia"),
    "language": Wording("Language of documents", "Jazyk dokladov"),
    "rk_a": Wording("RK (A)", "RK (A)"),
    "export_mrk_kw": Wording("Export limit (kW)", "MRK dodávky (kW)"),
    "upstream_breaker_a": Wording("Upstream breaker (A)", "Predradený istič (A)"),
    "installed_w": Wording("Unmetered load (W)", "Nemeraný príkon (W)"),
    "nt_hours": Wording("NT hours", "Hodiny NT"),
    "transformer_loss_percent": Wording("Transformer losses (%)", "Straty transformátora (%)"),
    "transformer_kva": Wording("Transformer (kVA)", "Transformátor (kVA)"),
    "transformer_kv": Wording("Transformer (kV)", "Transformátor (kV)"),
    "backup_of": Wording("Additional feeder of", "Záložné napájanie pre"),
    "vulnerable": Wording("Vulnerable customer", "Zraniteľný odberateľ"),
    "trial": Wording("Trial operation", "Skúšobná prevádzka"),
    "seasonal": Wording("Seasonal use", "Sezónny odber"),
    "reserved_transformer": Wording("Reserved transformer", "Rezervovaný transformátor"),
    "electric_heating": Wording("Electric heating", "Elektrické vykurovanie"),
    "bill_from_samples": Wording("Bill from live samples", "Fakturovať z priebežných vzoriek"),
}

SAID = (
    Wording("{point} from {day}: {detail}", "{point} od {day}: {detail}"),
    Wording("{field}: {cause}", "{field}: {cause}"),
    Wording("from {day}, under decision {decision}: {cause}", "od {day}, podľa rozhodnutia {decision}: {cause}"),
    Wording("the row from {day}: {cause}", "riadok od {day}: {cause}"),
    Wording("is before from", "je skôr ako začiatok platnosti"),
    Wording("give RK in kW or in amperes, not both", "zadajte RK buď v kW, alebo v ampéroch"),
    Wording(
        "decision {decision} has no rate {rate}; it has {known}",
        "rozhodnutie {decision} nemá sadzbu {rate}; má sadzby {known}",
    ),
    Wording("rate {rate} needs it", "sadzba {rate} tento údaj vyžaduje"),
    Wording("rate {rate} needs it, or mrk_kw", "sadzba {rate} vyžaduje istič alebo MRK"),
    Wording("amperes are for low voltage; rate {rate} takes rk_kw", "ampéry sú pre NN; sadzba {rate} má RK v kW"),
    Wording("RK {count} {unit} is above MRK {count2} {rest}", "RK {count} {unit} je nad MRK {count2} {rest}"),
    Wording(
        "RK {count} {unit} is under the minimum of {count2} {unit2}, {count3} % of MRK ({clause})",
        "RK {count} {unit} je pod minimom {count2} {unit2}, teda {count3} % z MRK ({clause})",
    ),
    Wording(
        "an RK under MRK needs metering A or B ({clause})", "RK nižšia ako MRK vyžaduje meranie A alebo B ({clause})"
    ),
    Wording("C is for low voltage only, and rate {rate} is {level}", "typ C je len pre NN a sadzba {rate} je {level}"),
    Wording(
        "RK and MRK change only on the 1st of a month, not on {day} ({clause})",
        "RK a MRK sa menia len k 1. dňu mesiaca, nie {day} ({clause})",
    ),
    Wording(
        "no decision of {operator} is in force on {day}",
        "k {day} neplatí žiadne cenové rozhodnutie prevádzkovateľa {operator}",
    ),
    Wording("{cause} (known operators: {known})", "{cause} (známi prevádzkovatelia: {known})"),
    Wording(
        "the row changes {month}, which can no longer be corrected", "riadok mení {month}, ktorý sa už nedá opraviť"
    ),
    Wording("the days from {day} on", "dni od {day}"),
    Wording("the days from {day} to {day2}", "dni od {day} do {day2}"),
    Wording(
        "{customer} loses {cause}, as this row replaces theirs with the same `from`",
        "{customer} príde o {cause}, lebo tento riadok nahrádza jeho riadok s rovnakým začiatkom",
    ),
    Wording(
        "{customer} loses {cause} to this row; if that is meant, end their row with `to`",
        "{customer} týmto riadkom príde o {cause}; ak je to zámer, jeho riadok ukončite",
    ),
    Wording(
        "{customer} loses {cause}, as a row of {customer2} starts then",
        "{customer} príde o {cause}, lebo vtedy sa začína riadok odberateľa {customer2}",
    ),
    Wording("is ignored, as rate {rate} has no agreed RK", "neberie sa do úvahy, lebo sadzba {rate} nemá dohodnutú RK"),
    Wording(
        "is ignored, as decision {decision} has no terms for this on rate {rate}",
        "neberie sa do úvahy, lebo rozhodnutie {decision} to pri sadzbe {rate} neupravuje",
    ),
    Wording(
        "{count} is billed as given, but is to be agreed in whole kW ({clause})",
        "{count} sa vyúčtuje, ako je zadané, ale dohodnúť sa má v celých kW ({clause})",
    ),
    Wording(
        "a {count}-month RK is lowered only at the end of its term ({clause})",
        "{count}-mesačná RK sa znižuje až po uplynutí dohodnutého obdobia ({clause})",
    ),
    Wording(
        "RK is lowered only {count} months after its last change ({clause})",
        "RK sa znižuje najskôr {count} mes. po poslednej zmene ({clause})",
    ),
    Wording(
        "changes only {count} months after its last change ({clause})",
        "mení sa najskôr {count} mes. po poslednej zmene ({clause})",
    ),
)
