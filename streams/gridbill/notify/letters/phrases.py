"""The sentences that several kinds of alert share."""

from gridbill.wording.phrases import Wording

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
LINK = Wording("Your load and costs", "Váš odber a náklady")
TEST = Wording("TEST", "SKÚŠKA")
TEST_NOTE = Wording(
    "This is a test message with made-up figures. There is nothing to do.",
    "Toto je skúšobná správa s vymyslenými číslami. Nemusíte nič robiť.",
)
WHEN = Wording("{day} from {start} to {end}", "Dňa {day} od {start} do {end}")

ALSO_OVER_RK = Wording(
    "It is also {excess} kW over your reserved capacity of {limit} kW.",
    "Zároveň je to o {excess} kW viac ako rezervovaná kapacita (RK) {limit} kW.",
)
WITH_TOTAL = Wording("{headline}, {total} so far in all", "{headline}, spolu zatiaľ {total}")
COSTS = Wording("Extra charges for {month} so far, before VAT", "Poplatky navyše za {month} doteraz, bez DPH")
TOTAL = Wording("In all", "Spolu")
CHARGES = {
    "mrk_overrun": Wording("Over maximum capacity", "Prekročenie MRK"),
    "rk_overrun": Wording("Over reserved capacity", "Prekročenie RK"),
    "export_overrun": Wording("Export over the agreed capacity", "Prekročenie kapacity dodávky"),
    "power_factor": Wording("Power factor", "Účinník"),
    "reactive_supply": Wording("Reactive energy fed in", "Dodávka jalovej elektriny"),
    "reactive_offtake": Wording("Reactive energy drawn", "Odber jalovej elektriny"),
}

LOAD_ON = Wording("Load on {day}, kW in each quarter-hour", "Odber {day}, kW po štvrťhodinách")
EXPORT_ON = Wording("Export on {day}, kW in each quarter-hour", "Dodávka {day}, kW po štvrťhodinách")
RK, MRK = Wording("reserved {limit} kW", "RK {limit} kW"), Wording("maximum {limit} kW", "MRK {limit} kW")
AGREED = Wording("agreed {limit} kW", "dohodnuté {limit} kW")
PEAK = Wording("month's peak {limit} kW", "maximum mesiaca {limit} kW")
