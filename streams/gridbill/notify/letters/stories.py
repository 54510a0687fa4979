"""What each kind of alert says: what happened, and what still helps."""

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
}

NEAR_THE_PEAK = Story(
    Wording("{value} kW is close to the month's peak of {limit} kW", "odber {value} kW sa blíži k maximu {limit} kW"),
    Wording(
        "On {when} you drew {value} kW on average. That leaves {room} kW to the month's peak of {limit} kW.",
        "{when} bol priemerný odber {value} kW. Do doterajšieho maxima mesiaca {limit} kW zostáva {room} kW.",
    ),
    Wording(
        "The overrun is charged on that peak. Up to {limit} kW it costs no more; a single quarter-hour above it does.",
        "Prekročenie sa platí podľa tohto maxima. Do {limit} kW nič nepribudne, no stačí jediná štvrťhodina nad ním.",
    ),
)
