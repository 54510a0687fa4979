"""An installation that can issue whole documents, and mail them."""

import json

from tests.documents.samples import BUSINESS, HOUSEHOLD, ISSUER
from tests.notify.made import variables
from tests.support.installation import Installation
from tests.support.loads import contract

# Unmetered, so that a month needs no readings.
_UNMETERED = {"operator": "mark2", "rate": "C9", "mrk_kw": None, "rk_kw": None, "to": "2026-06-30"}


def office(folder, smtp, kafka=None, **notify):
    taxes = json.dumps({"vat": [{"from": "2025-01-01", "percent": 23}]})
    settings = variables(smtp, **{"first_retry_s": 0.05} | notify)
    issuer = ISSUER.model_dump_json(exclude_defaults=True)
    return Installation(folder, kafka, approval="manual", issuer=issuer, taxes=taxes, partitions=2, **settings)


def row(point, customer, *emails, **fields):
    buyer = (HOUSEHOLD if fields.pop("private", False) else BUSINESS).model_dump(exclude_defaults=True)
    return contract(point, **_UNMETERED | buyer | {"customer": customer, "invoice_emails": emails} | fields)


def issue(gridbill, *rows):
    gridbill.send(rows)
    gridbill("approve", "2026-06")


def carried(mail):
    """The point and the format of each attachment."""
    names = [part.get_filename() for part in mail.iter_attachments()]
    return [f"{name.split('_')[1]}.{name.rpartition('.')[2]}" for name in names]


def states(gridbill):
    points = json.loads(gridbill("status", "2026-06", "--json").stdout)["points"]
    return {point["point"]: [each["mail"] for each in point["documents"]] for point in points}
