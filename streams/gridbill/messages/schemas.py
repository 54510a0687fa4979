"""JSON Schema and AsyncAPI, made from the models. `make schemas` writes them to schemas/."""

import json
from typing import Any, Literal

from pydantic.json_schema import models_json_schema

from gridbill.messages import Alert, Command, Contract, Invoice, Notice, Reading, Reject, Sample
from gridbill.messages.base import Input, Message

_TOPICS: dict[str, type[Message]] = {
    "readings": Reading,
    "contracts": Contract,
    "commands": Command,
    "samples": Sample,
    "alerts": Alert,
    "invoices": Invoice,
    "rejects": Reject,
    "notices": Notice,
}


def schema_files(version: str) -> dict[str, str]:
    """File name and content."""
    documents = {
        f"{model.__name__.lower()}.schema.json": {
            "$schema": "https://json-schema.org/draft/2020-12/schema",
            **model.model_json_schema(mode=_mode(model)),
        }
        for model in _TOPICS.values()
    }
    documents["asyncapi.json"] = _asyncapi(version)
    return {name: json.dumps(content, indent=2, ensure_ascii=False) + "\n" for name, content in documents.items()}


def _mode(model: type[Message]) -> Literal["validation", "serialization"]:
    return "validation" if issubclass(model, Input) else "serialization"


def _keying(model: type[Message]) -> str:
    if model is Sample:
        return "One point's samples must keep their order: if you give it several partitions, key by point."
    return "Key and partition do not matter." if issubclass(model, Input) else "Keyed by point. An id may come twice."


def _asyncapi(version: str) -> dict[str, Any]:
    modes = [(model, _mode(model)) for model in _TOPICS.values()]
    references, definitions = models_json_schema(modes, ref_template="#/components/schemas/{model}")
    channels, operations = {}, {}
    for topic, model in _TOPICS.items():
        is_input, one = issubclass(model, Input), references[model, _mode(model)]
        payload = {"oneOf": [one, {"type": "array", "items": one}]} if is_input else one
        channels[topic] = {
            "address": f"{{prefix}}.{topic}",
            "description": _keying(model),
            "parameters": {"prefix": {"description": "The topic_prefix setting", "default": "gridbill"}},
            "messages": {model.__name__: {"summary": model.__doc__, "payload": payload}},
        }
        action = "receive" if is_input else "send"
        operations[f"{action}_{topic}"] = {"action": action, "channel": {"$ref": f"#/channels/{topic}"}}
    return {
        "asyncapi": "3.0.0",
        "info": {"title": "gridbill", "version": version, "description": "The worker's public Kafka topics."},
        "defaultContentType": "application/json",
        "channels": channels,
        "operations": operations,
        "components": {"schemas": definitions["$defs"]},
    }
