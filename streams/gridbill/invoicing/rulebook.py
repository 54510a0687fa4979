"""The decisions, taxes and policy in force, as one value that can be journalled and pinned to a closed month."""

import hashlib
from dataclasses import dataclass
from functools import cached_property, lru_cache

import msgspec

from gridbill.messages.policy import Policy
from gridbill.tariffs.catalog import Catalog
from gridbill.tariffs.taxes import Taxes

_Texts = tuple[dict[str, str], str, str]


@dataclass(frozen=True, eq=False)
class Rulebook:
    catalog: Catalog
    taxes: Taxes
    policy: Policy

    @cached_property
    def packed(self) -> bytes:
        policy = self.policy.model_dump_json(include=set(Policy.model_fields))
        texts: _Texts = dict(self.catalog.sources), self.taxes.model_dump_json(by_alias=True), policy
        return msgspec.msgpack.encode(texts)


def digest_of(packed: bytes) -> str:
    return hashlib.blake2b(packed, digest_size=8).hexdigest()


@lru_cache(maxsize=16)
def unpack(packed: bytes) -> Rulebook:
    sources, taxes, policy = msgspec.msgpack.decode(packed, type=_Texts)
    return Rulebook(Catalog(sources), Taxes.model_validate_json(taxes), Policy.model_validate_json(policy))
