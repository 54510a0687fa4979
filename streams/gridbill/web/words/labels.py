"""Names for the codes that messages carry."""

from gridbill.messages.alert import AlertState
from gridbill.messages.notice import HoldReason
from gridbill.messages.party import AlertKind
from gridbill.messages.reject import RejectReason
from gridbill.messages.status import ActionKind, Stage
from gridbill.wording.phrases import Wording

# Each kind's name, and whether it costs money (bad) or only needs a look (warn).
ALERTS: dict[AlertKind, tuple[Wording, str]] = {
    "rk_warning": (Wording("Near RK", "Blízko RK"), "warn"),
    "rk_overrun": (Wording("Over RK", "Nad RK"), "bad"),
    "mrk_overrun": (Wording("Over MRK", "Nad MRK"), "bad"),
    "export_overrun": (Wording("Export over limit", "Dodávka nad limit"), "bad"),
    "power_factor": (Wording("Poor power factor", "Zlý účinník"), "bad"),
    "reactive_supply": (Wording("Reactive supply", "Dodávka jalovej energie"), "bad"),
    "reactive_offtake": (Wording("Reactive offtake", "Odber jalovej energie"), "bad"),
    "data_gap": (Wording("Meter silent", "Elektromer mlčí"), "warn"),
    "implausible_reading": (Wording("Implausible reading", "Nevierohodné meranie"), "warn"),
    "overrun_forecast": (Wording("Overrun ahead", "Hrozí prekročenie"), "warn"),
}
ALERT_STATES: dict[AlertState, Wording] = {
    "raised": Wording("raised", "vzniklo"),
    "worsened": Wording("worsened", "zhoršilo sa"),
    "cleared": Wording("cleared", "pominulo"),
}
STAGES: dict[Stage, tuple[Wording, str]] = {
    "held": (Wording("Held", "Pozastavené"), "bad"),
    "waiting": (Wording("Waiting for a contract", "Čaká na zmluvu"), "warn"),
    "missing": (Wording("Missing readings", "Chýbajú merania"), "warn"),
    "open": (Wording("Not closed", "Neuzavreté"), "plain"),
    "draft": (Wording("To approve", "Na schválenie"), "plain"),
    "issued": (Wording("Issued", "Vystavené"), "good"),
    "nothing_due": (Wording("Nothing due", "Nie je čo fakturovať"), "plain"),
    "history": (Wording("History, never invoiced", "História, nefakturuje sa"), "plain"),
}
# Each reason's name, and what mends it.
HOLDS: dict[HoldReason, tuple[Wording, Wording]] = {
    "gaps": (
        Wording("Too many readings are missing", "Chýba priveľa meraní"),
        Wording("Upload them, or have them estimated.", "Nahrajte ich alebo ich dajte odhadnúť."),
    ),
    "implausible_reading": (
        Wording("A reading is implausible", "Meranie je nevierohodné"),
        Wording(
            "Upload the right value, or accept it as it is.", "Nahrajte správnu hodnotu alebo ju prijmite, aká je."
        ),
    ),
    "no_decision": (
        Wording("No price decision", "Chýba cenové rozhodnutie"),
        Wording(
            "Check the contract's operator, or ask whoever runs gridbill to add the decision.",
            "Overte prevádzkovateľa v zmluve alebo požiadajte správcu, aby rozhodnutie doplnil.",
        ),
    ),
    "contract": (
        Wording("The contract cannot be billed", "Podľa zmluvy sa nedá fakturovať"),
        Wording("Correct its row.", "Opravte jej riadok."),
    ),
    "linked_point": (
        Wording("A linked point is not ready", "Prepojené miesto nie je pripravené"),
        Wording("Upload that point's readings.", "Nahrajte merania toho miesta."),
    ),
    "taxes": (
        Wording("A tax or levy has no rate", "Chýba sadzba dane alebo odvodu"),
        Wording(
            "Ask whoever runs gridbill to add it to the settings.", "Požiadajte správcu, aby ju doplnil do nastavení."
        ),
    ),
    "error": (
        Wording("The calculation failed", "Výpočet zlyhal"),
        Wording("Tell whoever runs gridbill; the log has the cause.", "Povedzte to správcovi; príčina je v logu."),
    ),
}
ACTIONS: dict[ActionKind, Wording] = {
    "approved": Wording("Approved", "Schválené"),
    "cancelled": Wording("Cancelled", "Stornované"),
    "adjusted": Wording("Adjusted", "Upravené"),
    "withdrew": Wording("Row withdrawn", "Riadok odstránený"),
    "forced": Wording("Closed by force", "Vynútene uzavreté"),
    "rebilled": Wording("Re-billed", "Prepočítané"),
    "discarded": Wording("Readings discarded", "Merania zahodené"),
}
REJECTS: dict[RejectReason, Wording] = {
    "not_json": Wording("Not JSON", "Nie je to JSON"),
    "schema": Wording("A field is wrong", "Nesprávny údaj"),
    "negative": Wording("Negative energy", "Záporná energia"),
    "off_quarter_hour": Wording("Not on a quarter-hour", "Čas nie je celá štvrťhodina"),
    "no_offset": Wording("No time zone", "Chýba časové pásmo"),
    "future": Wording("In the future", "Čas je v budúcnosti"),
    "too_large": Wording("Too large", "Príliš veľké"),
    "too_many_waiting": Wording("Too much waits for a contract", "Priveľa meraní čaká na zmluvu"),
    "month_dropped": Wording("The month can no longer be corrected", "Mesiac sa už nedá opraviť"),
    "contract_limits": Wording("Against the price decision", "V rozpore s cenovým rozhodnutím"),
    "no_contract": Wording("The point has no contract", "Miesto nemá zmluvu"),
    "implausible": Wording("Implausible", "Nevierohodná hodnota"),
    "restoring": Wording("A restore is under way", "Prebieha obnova zo zálohy"),
    "internal_error": Wording("A fault in gridbill", "Chyba programu"),
}
