"""The rulebook that the settings describe."""

from gridbill.invoicing.rulebook import Rulebook
from gridbill.messages.policy import Policy
from gridbill.settings.model import Settings
from gridbill.settings.tariff_files import load_catalog


def load_rulebook(settings: Settings) -> Rulebook:
    policy = Policy(**{name: getattr(settings, name) for name in Policy.model_fields})
    return Rulebook(load_catalog(settings.tariffs_dir), settings.taxes, policy, settings.issuer.on_documents())
