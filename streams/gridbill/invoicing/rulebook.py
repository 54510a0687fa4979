"""The decisions, taxes, policy and issuer in force, as one value to journal and to pin to a closed month."""

import hashlib
from dataclasses import dataclass
from functools import cached_property, lru_cache

import msgspec

from gridbill.messages.issuer import Issuer
from gridbill.messages.policy import Policy
from gridbill.tariffs.catalog import Catalog
from gridbill.tariffs.taxes import Taxes


class _Texts(msgspec.Struct, array_like=True):
    decisions: dict[str, str]
    taxes: str
    policy: str
    issuer: str = ""


@dataclass(frozen=True, eq=False)
class Rulebook:
    catalog: Catalog
    taxes: Taxes
    policy: Policy
    issuer: Issuer | None = None

    @cached_property
    def packed(self) -> bytes:
        policy = self.policy.model_dump_json(include=set(Policy.model_fields))
        issuer = self.issuer.model_dump_json() if self.issuer else ""
        texts = _Texts(dict(self.catalog.sources), self.taxes.model_dump_json(by_alias=True), policy, issuer)
        return msgspec.msgpack.encode(texts)


def digest_of(packed: bytes) -> str:
    return hashlib.blake2b(packed, digest_size=8).hexdigest()


@lru_cache(maxsize=16)
def unpack(packed: bytes) -> Rulebook:
    texts = msgspec.msgpack.decode(packed, type=_Texts)
    taxes, policy = Taxes.model_validate_json(texts.taxes), Policy.model_validate_json(texts.policy)
    issuer = Issuer.model_validate_json(texts.issuer) if texts.issuer else None
    return Rulebook(Catalog(texts.decisions), taxes, policy, issuer)
