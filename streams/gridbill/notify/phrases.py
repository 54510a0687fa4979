"""Every sentence that is sent, in Slovak and in English."""

from typing import NamedTuple

from gridbill.wording.phrases import Wording


class Story(NamedTuple):
    headline: Wording
    happened: Wording
    helps: Wording
    cleared: Wording | None = None


_HIGHEST_PEAK = Wording(
    "Only the month's highest quarter-hour is charged. Staying under {value} kW for the rest of it adds nothing more.",
    "Platí sa len za najvyššiu štvrťhodinu mesiaca. Ak do jeho konca neprekročíte {value} kW, nič ďalšie nepribudne.",
)

STORIES = {
    "rk_warning": Story(
        Wording("{value} kW is close to the {limit} kW limit", "odber {value} kW sa blíži k limitu {limit} kW"),
        Wording(
            "On {when} you drew {value} kW on average. That leaves {room} kW of your reserved capacity of {limit} kW.",
            "{when} bol priemerný odber {value} kW. Do rezervovanej kapacity (RK) {limit} kW zostáva {room} kW.",
        ),
        Wording(
            "Nothing extra is due yet. Avoid starting large loads together: "
            "a single quarter-hour over {limit} kW is an overrun.",
            "Zatiaľ nič navyše neplatíte. Nespúšťajte veľké spotrebiče naraz: "
            "na prekročenie stačí jediná štvrťhodina nad {limit} kW.",
        ),
        Wording("no longer close to the reserved capacity", "odber sa už neblíži k rezervovanej kapacite"),
    ),
    "rk_overrun": Story(
        Wording("{excess} kW over reserved capacity", "{excess} kW nad rezervovanou kapacitou"),
        Wording(
            "On {when} you drew {value} kW on average. That is {excess} kW over your reserved capacity of {limit} kW.",
            "{when} bol priemerný odber {value} kW. To je o {excess} kW viac ako rezervovaná kapacita (RK) {limit} kW.",
        ),
        _HIGHEST_PEAK,
        Wording("reserved capacity is no longer exceeded", "rezervovaná kapacita už nie je prekročená"),
    ),
    "mrk_overrun": Story(
        Wording("{excess} kW over maximum capacity", "{excess} kW nad maximálnou kapacitou (MRK)"),
        Wording(
            "On {when} you drew {value} kW on average. That is {excess} kW over the maximum reserved capacity of "
            "{limit} kW that your connection is agreed for.",
            "{when} bol priemerný odber {value} kW. To je o {excess} kW viac ako maximálna rezervovaná kapacita (MRK) "
            "{limit} kW, na ktorú je pripojenie dohodnuté.",
        ),
        Wording(
            "Bring the load under {limit} kW so that the connection is not overloaded. "
            "The month's highest quarter-hour is charged, so the cost grows only above {value} kW.",
            "Znížte odber pod {limit} kW, aby sa pripojenie nepreťažilo. "
            "Platí sa za najvyššiu štvrťhodinu mesiaca, takže suma porastie až nad {value} kW.",
        ),
        Wording("maximum capacity is no longer exceeded", "maximálna rezervovaná kapacita už nie je prekročená"),
    ),
    "export_overrun": Story(
        Wording("export {excess} kW over the agreed capacity", "dodávka {excess} kW nad dohodnutou kapacitou"),
        Wording(
            "On {when} you fed {value} kW into the grid on average. That is {excess} kW over the agreed {limit} kW.",
            "{when} ste do sústavy dodávali priemerne {value} kW. To je o {excess} kW viac ako dohodnutých {limit} kW.",
        ),
        Wording(
            "Limit your export to {limit} kW. "
            "The month's highest quarter-hour is charged, so the cost grows only above {value} kW.",
            "Obmedzte dodávku do sústavy na {limit} kW. "
            "Platí sa za najvyššiu štvrťhodinu mesiaca, takže suma porastie až nad {value} kW.",
        ),
        Wording("export capacity is no longer exceeded", "kapacita dodávky už nie je prekročená"),
    ),
    "power_factor": Story(
        Wording("poor power factor", "nízky účinník"),
        Wording(
            "You are drawing too much reactive energy in {month}: tg φ is {value}, and up to {limit} is allowed. "
            "As of {moment}.",
            "Odoberáte priveľa jalovej elektriny: tg φ za {month} je {value}, povolené je najviac {limit}. "
            "Stav k {moment}.",
        ),
        Wording(
            "Have your capacitor bank checked. "
            "The power factor is taken over the whole month, so an early repair still improves it.",
            "Dajte skontrolovať kompenzáciu. Účinník sa počíta za celý mesiac, takže skorá oprava ho ešte zlepší.",
        ),
        Wording("the power factor is back within its limit", "účinník je opäť v poriadku"),
    ),
    "reactive_supply": Story(
        Wording("reactive energy fed into the grid", "dodávka jalovej elektriny do sústavy"),
        Wording(
            "You have fed {value} kVArh of reactive (capacitive) energy into the grid in {month}. As of {moment}.",
            "Za {month} ste do sústavy dodali {value} kVArh jalovej (kapacitnej) elektriny. Stav k {moment}.",
        ),
        Wording(
            "Every kVArh is charged. Check that the capacitors switch off when the machines stop.",
            "Platí sa za každú kVArh. Overte, či kompenzácia nezostáva zapnutá, keď stroje stoja.",
        ),
        Wording("reactive energy fed in is no longer charged", "dodávka jalovej elektriny sa už neúčtuje"),
    ),
    "reactive_offtake": Story(
        Wording("reactive energy drawn", "odber jalovej elektriny"),
        Wording(
            "You have drawn {value} kVArh of reactive (inductive) energy in {month}. As of {moment}.",
            "Za {month} ste odobrali {value} kVArh jalovej (induktívnej) elektriny. Stav k {moment}.",
        ),
        Wording(
            "Every kVArh is charged. Working compensation (a capacitor bank) cuts what is still to come.",
            "Platí sa za každú kVArh. Ďalší odber zníži funkčná kompenzácia.",
        ),
        Wording("reactive energy drawn is no longer charged", "odber jalovej elektriny sa už neúčtuje"),
    ),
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
    "overrun_forecast": Story(
        Wording("heading for {value} kW", "štvrťhodina smeruje k {value} kW"),
        Wording("On {when} the load is heading for {value} kW.", "{when} smeruje priemerný výkon k {value} kW."),
        Wording("Lower it, to stay under {limit} kW.", "Znížte ho, aby priemer zostal pod {limit} kW."),
        Wording("the danger of an overrun has passed", "prekročenie už nehrozí"),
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
}

HELD = Wording("billing for {month} is held", "fakturácia za {month} je pozastavená")
HELD_BECAUSE = {
    "gaps": Wording(
        "Too many readings are missing. Send them, or have them estimated: {force}",
        "Chýba priveľa meraní. Pošlite ich, alebo ich dajte odhadnúť: {force}",
    ),
    "implausible_reading": STORIES["implausible_reading"].helps,
    "no_decision": Wording(
        "No price decision covers this month. Add its file to tariffs_dir.",
        "Na tento mesiac chýba cenové rozhodnutie. Pridajte jeho súbor do tariffs_dir.",
    ),
    "contract": Wording(
        "The contract cannot be billed as it stands. Send a corrected one.",
        "Podľa tejto zmluvy sa fakturovať nedá. Pošlite opravenú.",
    ),
    "taxes": Wording(
        "VAT or a levy is not set for this month. Add it to the `taxes` setting.",
        "Na tento mesiac nie je nastavená DPH alebo odvod. Doplňte ich do nastavenia `taxes`.",
    ),
    "linked_point": Wording("It waits for a linked point.", "Čaká sa na prepojené odberné miesto."),
    "error": Wording("Rating failed. The worker's log has the cause.", "Výpočet zlyhal. Príčina je v logu workera."),
}

POINT = Wording("Metering point {point}", "Odberné miesto {point}")
AGAIN = Wording("now {headline}", "teraz {headline}")
WITH_COST = Wording("{headline}, {cost} so far", "{headline}, zatiaľ {cost}")
COST = Wording("So far this costs {cost} for {month}, before VAT.", "Za {month} to zatiaľ stojí {cost} bez DPH.")
NO_PRICE = Wording("The price decision sets no charge for this.", "Podľa cenového rozhodnutia sa za to neplatí.")
KEEP_UNDER = Wording("Please stay under {limit} kW.", "Udržujte výkon pod {limit} kW.")
PROJECTED = Wording(
    "Unchanged, it will reach about {projected}.", "Bez zmeny to do konca mesiaca bude asi {projected}."
)
COMPENSATION = Wording(
    "About {kvar} kVAr more compensation is needed.", "Treba ešte asi {kvar} kVAr kompenzačného výkonu."
)
MONTH_OVER = Wording(
    "That month has ended, so this can no longer be changed.", "Mesiac sa už skončil, takže to už nemožno ovplyvniť."
)
WITHDRAWN = Wording(
    "The earlier alert for {month} is withdrawn: {headline}.", "Predošlé upozornenie za {month} už neplatí: {headline}."
)
NOTHING_DUE = Wording("On the readings so far, nothing is due for it.", "Podľa doterajších meraní za to nič neplatíte.")
DETAIL = Wording("Detail: {message}", "Podrobnosti (anglicky): {message}")
DIGEST = Wording("{count} notices: {first}, and more", "Hlásenia ({count}): {first} a ďalšie")
LINK = Wording("Your load and costs:\n{link}", "Váš odber a náklady:\n{link}")
TEST = Wording("TEST", "SKÚŠKA")
TEST_NOTE = Wording(
    "This is a test message with made-up figures. There is nothing to do.",
    "Toto je skúšobná správa s vymyslenými číslami. Nemusíte nič robiť.",
)
WHEN = Wording("{day} from {start} to {end}", "Dňa {day} od {start} do {end}")
