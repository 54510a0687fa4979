"""Where well-known devices put each field of a sample. Of several paths, the first that is there counts."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal

from gridbill.messages import Sample
from gridbill.settings.mqtt import PresetName


@dataclass(frozen=True)
class Preset:
    paths: Mapping[str, tuple[str, ...]]
    to_kilo: Decimal = Decimal(1)
    batch: str | None = None  # the list that holds several messages
    has_other_news: bool = False  # on the same topic, so a message with no sample is no fault


OWN_FORM = Preset({name: (name,) for name in Sample.model_fields})
PRESETS: dict[PresetName, Preset] = {
    # A notification on PREFIX/events/rpc, or a component's status on PREFIX/status/emdata:0 or em:0. In Wh and W.
    "shelly": Preset(
        {
            "at": ("params.ts",),
            "import_total_kwh": ("params.emdata:0.total_act", "total_act"),
            "export_total_kwh": ("params.emdata:0.total_act_ret", "total_act_ret"),
            "import_kw": ("params.em:0.total_act_power", "total_act_power"),
        },
        to_kilo=Decimal("0.001"),
        has_other_news=True,
    ),
    "tasmota": Preset(
        {"at": ("Time",), "import_total_kwh": ("ENERGY.Total",), "export_total_kwh": ("ENERGY.ExportActive",)}
    ),
    # Its JSON serializer, with fields and tags that are named as a sample's.
    "telegraf": Preset(
        {name: (f"fields.{name}", f"tags.{name}") for name in Sample.model_fields} | {"at": ("timestamp",)},
        batch="metrics",
    ),
}
