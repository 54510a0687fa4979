"""What the operator is told."""

from gridbill.notify.letters.stories import Story
from gridbill.wording.phrases import Wording

OPERATOR_STORIES = {
    "data_gap": Story(
        Wording("the meter is silent", "elektromer neposiela údaje"),
        Wording("No readings have come since {moment}.", "Od {moment} neprišli žiadne merania."),
        Wording(
            "Check the meter and its link, and send the missing readings. Until then the customer gets no alerts.",
            "Skontrolujte elektromer a prenos a chýbajúce merania pošlite dodatočne. "
            "Zákazník zatiaľ nedostáva upozornenia.",
        ),
        Wording("the meter is sending again", "elektromer opäť posiela údaje"),
    ),
    "implausible_reading": Story(
        Wording("implausible reading", "nevierohodné meranie"),
        Wording(
            "On {when} the meter reports {value} kW or kVAr. At most {limit} is plausible.",
            "{when} hlási elektromer {value} kW alebo kVAr. Vierohodných je najviac {limit}.",
        ),
        Wording(
            "The month is not billed until you send a revised reading, or run: {force}",
            "Mesiac sa nevyfakturuje, kým nepošlete opravené meranie alebo nespustíte: {force}",
        ),
        Wording("the implausible reading is settled", "nevierohodné meranie je vyriešené"),
    ),
    "readings_waiting": Story(
        Wording("readings wait for a contract", "merania čakajú na zmluvu"),
        Wording(
            "Readings came for days of {month} that no contract covers.",
            "Za {month} prišli merania z dní, na ktoré nie je zmluva.",
        ),
        Wording(
            "They are kept, and billed once you send the contract: gridbill send --contracts FILE",
            "Sú uložené a vyfakturujú sa, keď zmluvu pošlete: gridbill send --contracts SÚBOR",
        ),
    ),
    "deadline_near": Story(
        Wording("{month} must be invoiced by {deadline}", "{month} treba vyfakturovať do {deadline}"),
        Wording(
            "{month} has no invoice yet. The law lets it be issued until {deadline}.",
            "Za {month} ešte nie je vystavená faktúra. Zákonná lehota uplynie {deadline}.",
        ),
        Wording("Look at the draft, and issue it: {approve}", "Skontrolujte návrh a vystavte ho: {approve}"),
    ),
    "input_lost": Story(
        Wording("input was lost before it was read", "vstupné údaje sa stratili skôr, než boli spracované"),
        Wording(
            "Kafka no longer has some readings, contracts or commands that gridbill had not yet taken in.",
            "V Kafke už nie sú niektoré merania, zmluvy alebo príkazy, ktoré gridbill ešte neprevzal.",
        ),
        Wording(
            "Send that input again. Until then, months with gaps are held instead of being estimated.",
            "Pošlite tieto údaje znova. Mesiace, v ktorých merania chýbajú, sa dovtedy neodhadnú, ale pozastavia.",
        ),
    ),
}

HELD = Wording("billing for {month} is held", "fakturácia za {month} je pozastavená")
HELD_BECAUSE = {
    "gaps": Wording(
        "Too many readings are missing. Send them, or have them estimated: {force}",
        "Chýba priveľa meraní. Pošlite ich, alebo ich dajte odhadnúť: {force}",
    ),
    "implausible_reading": OPERATOR_STORIES["implausible_reading"].helps,
    "no_decision": Wording(
        "No price decision covers this month. Add its file to tariffs_dir.",
        "Na tento mesiac chýba cenové rozhodnutie. Pridajte jeho súbor do tariffs_dir.",
    ),
    "contract": Wording(
        "The contract cannot be billed as it stands. Send a corrected one.",
        "Podľa tejto zmluvy sa fakturovať nedá. Pošlite opravenú.",
    ),
    "taxes": Wording(
        "VAT or a levy has no rate for this month. Add it to the `taxes` setting; "
        "for a levy that has ended for good, give the rate 0.",
        "Na tento mesiac chýba sadzba DPH alebo odvodu. Doplňte ju do nastavenia `taxes`; "
        "ak sa odvod už neplatí, zadajte sadzbu 0.",
    ),
    "linked_point": Wording("It waits for a linked point.", "Čaká sa na prepojené odberné miesto."),
    "error": Wording("Rating failed. The worker's log has the cause.", "Výpočet zlyhal. Príčina je v logu workera."),
}
