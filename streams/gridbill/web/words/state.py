"""What the owner of a point says of it. It travels between workers, and stands in the API, in English."""

from gridbill.wording.phrases import Wording

HELD_FOR_CUSTOMER = Wording(
    "The operator has to check this month before it can be billed.",
    "Prevádzkovateľ musí tento mesiac pred vyúčtovaním skontrolovať.",
)
IN_REVIEW = Wording(
    "The operator is preparing this month's invoice.", "Prevádzkovateľ pripravuje faktúru za tento mesiac."
)
HISTORY = Wording("This month was not billed here.", "Tento mesiac sa tu nefakturoval.")
NOT_BILLABLE = Wording("This month cannot be billed yet: {cause}.", "Tento mesiac sa zatiaľ nedá vyúčtovať: {cause}.")
IMPLAUSIBLE = Wording(
    "Implausible readings, left out of every figure here: {count}.",
    "Nevierohodné merania, vynechané zo všetkých údajov na stránke: {count}.",
)
NO_CONTRACT = Wording(
    "No contract covers this month. Any readings are kept, and are billed when one comes.",
    "Na tento mesiac nie je zmluva. Merania sa uchovajú a vyúčtujú sa, keď zmluva pribudne.",
)
BILLED_YEARLY = Wording(
    "No bill ends in this month: the point is billed once a year.",
    "V tomto mesiaci sa nefakturuje: odberné miesto sa vyúčtováva raz ročne.",
)
NOT_KEPT = Wording("The readings of {month} are no longer kept.", "Merania za {month} sa už neuchovávajú.")
NOT_THEIRS = Wording(
    "{point} has no contract with {customer} in {month}.", "{point} nemá za {month} zmluvu s odberateľom {customer}."
)
NO_POINT = Wording(
    "No contract or reading names the point {point}.", "Odberné miesto {point} nie je v žiadnej zmluve ani meraní."
)
NO_DOCUMENT = Wording("There is no such document here.", "Taký doklad tu nie je.")
MOVING = Wording("It is moving to another worker.", "Údaje sa práve presúvajú na iný server.")
KAFKA_SLOW = Wording("Kafka is slow to answer.", "Kafka odpovedá pomaly.")
CONNECTING = Wording("This worker is still connecting to Kafka.", "Server sa ešte pripája ku Kafke.")
SHARING_OUT = Wording("The workers are sharing out the points.", "Servery si práve rozdeľujú odberné miesta.")
WORKER_SILENT = Wording("The worker that holds it does not answer.", "Server, ktorý má tieto údaje, neodpovedá.")

SAID = tuple(each for each in list(globals().values()) if isinstance(each, Wording))
