"""What documents are made by: the issuer, the taxes and the decisions."""

from collections.abc import Iterator, Sequence
from datetime import date

from gridbill.documents.parties import issuer_warnings
from gridbill.errors import UserError
from gridbill.invoicing.tax_gaps import tax_warnings
from gridbill.messages import Contract
from gridbill.monitoring.diagnosis import Diagnosis
from gridbill.settings.model import Settings
from gridbill.settings.tariff_files import AMENDMENT_ADVICE, expiry_warnings, hiding_warnings, load_catalog
from gridbill.tariffs.catalog import Catalog


def check_issuer(settings: Settings) -> Iterator[Diagnosis]:
    try:
        issuer = settings.issuer.on_documents()
    except UserError as error:
        yield Diagnosis("fault", str(error), "Mend `issuer.logo_file`, or leave it out.")
        return
    if issuer is None:
        text = "none is set, so no PDF or UBL can be made."
        yield Diagnosis("warning", text, "Put your own details under `issuer`: see docs/documents.md.")
    elif warnings := issuer_warnings(issuer):
        yield from (Diagnosis("warning", each, "Mend that under `issuer`.") for each in warnings)
    else:
        yield Diagnosis("ok", f"{issuer.name} has all that an invoice needs.")


def check_taxes(settings: Settings, today: date) -> Iterator[Diagnosis]:
    """What holds months already is a fault."""
    taxes, issuer = settings.taxes, settings.issuer
    now = tax_warnings(taxes, issuer, today, days_ahead=0)
    for warning in (warnings := tax_warnings(taxes, issuer, today)):
        yield Diagnosis("fault" if warning in now else "warning", warning, "Add the dated entry under `taxes`.")
    percent = taxes.vat_percent("capacity", today)
    if not warnings and not taxes.vat and not taxes.levies:
        remedy = "If VAT or levies are due, set them under `taxes`: see config/taxes.example.yaml."
        yield Diagnosis("warning", "none are set, so invoices are net only.", remedy)
    elif not warnings:
        levies = ", ".join(levy.code for levy, _ in taxes.levies_in(today, today)) or "none"
        yield Diagnosis("ok", f"today's VAT is {'none' if percent is None else f'{percent} %'}; levies: {levies}.")


def check_decisions(settings: Settings, contracts: Sequence[Contract], today: date) -> Iterator[Diagnosis]:
    try:
        catalog = load_catalog(settings.tariffs_dir)
    except UserError as error:
        yield Diagnosis(
            "fault", str(error), "Mend `tariffs_dir` or that file; `gridbill tariffs check FILE` tries one."
        )
        return
    yield from (Diagnosis("warning", each) for each in hiding_warnings(catalog))
    unended = [row for row in contracts if today <= (row.last_day or today)]
    running = {row.operator for row in unended if row.first_day <= today}
    operators = {row.operator for row in unended} or _likely_operators(catalog, today)
    sound = []
    for operator in sorted(operators):
        if warnings := expiry_warnings(catalog, [operator], today):
            holds_now = operator in running and not catalog.in_force(operator, today)
            remedy = "Write the next decision as a file: see docs/decision-files.md."
            yield Diagnosis("fault" if holds_now else "warning", warnings[0], remedy)
        else:
            sound.append(operator)
    covered = f"in force for 90 days or more: {', '.join(sound)}. " if sound else ""
    yield Diagnosis("ok", covered + AMENDMENT_ADVICE)


def _likely_operators(catalog: Catalog, today: date) -> set[str]:
    """With no contracts to tell: those of the user's own files, or else all that have a decision today."""
    shipped = load_catalog(None).sources
    own = {decision.operator for decision, name in catalog.files.items() if shipped.get(name) != catalog.sources[name]}
    return own or {operator for operator in catalog.expiries() if catalog.in_force(operator, today)}
