"""What the tests of drafts and of mending share. June at 80 kWh is 3,382.00 + 2,195.71 + 1,618.42 = 7,196.13 €."""

import json

from gridbill.messages.issuer import Issuer
from gridbill.tariffs.taxes import Taxes
from tests.support.audit import distinct_documents
from tests.support.loads import contract, flat

JUNE = {"capacity": "3382.00", "distribution": "2195.71", "losses": "1618.42"}
ISSUER = Issuer(name="Park, s. r. o.", due_days=14)


def vat(percent=23, **more):
    return Taxes.model_validate({"vat": [{"from": "2025-01-01", "percent": percent}], **more})


def with_june(world, **terms):
    world.send("contracts", [contract(to="2026-06-30", **terms)])
    world.send("readings", flat())
    world.wait(2)
    return world


def issued(world):
    return distinct_documents(world.topics["invoices"])


def drafts(world, **question):
    return [json.loads(body) for body in world.ask("drafts", **question)]


def status(world, month="2026-06"):
    return {each["point"]: each for each in map(json.loads, world.ask("status", months=[month]))}


def refusals(answers):
    return [each["message"] for each in answers if each["kind"] == "command_refused"]
