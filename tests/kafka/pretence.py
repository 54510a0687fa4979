"""A proxy that makes one embedded broker pass for a cluster with access lists, and with brokers that are down."""

import struct
from io import BytesIO

from aiokafka.protocol import admin, coordination, fetch, group, metadata, produce

from tests.faults.proxy import Proxy

TOPIC_DENIED, GROUP_DENIED = 29, 30
_REQUESTS = {
    0: (produce, "ProduceRequest"),
    1: (fetch, "FetchRequest"),
    3: (metadata, "MetadataRequest"),
    10: (coordination, "FindCoordinatorRequest"),
    12: (group, "HeartbeatRequest"),
    19: (admin, "CreateTopicsRequest"),
    32: (admin, "DescribeConfigsRequest"),
}
_BROKER = 4


class Pretence(Proxy):
    """Denials are as Apache Kafka words them. Read or Write implies Describe."""

    def __init__(self):
        super().__init__()
        self.reset()

    def reset(self):
        self.rights = None  # by a topic's role, and under "groups"; None allows all
        self.ghost_ports = []  # of brokers that the metadata still lists
        self.set_up_for_brokers = 1

    def answer(self, frame, ask_broker):
        key, version, _, name_length = struct.unpack(">hhih", frame[4:14])
        if key not in _REQUESTS:
            return ask_broker(frame)
        module, name = _REQUESTS[key]
        kind = getattr(module, f"{name}_v{version}")
        request = kind.decode(BytesIO(frame[14 + name_length :]))
        # Never passed on, so that nothing is written or made.
        response = self._refusal(name, request) or kind.RESPONSE_TYPE.decode(BytesIO(ask_broker(frame)[8:]))
        getattr(self, f"_on_{name}", lambda *_: None)(request, response)
        body = frame[8:12] + response.encode()
        return len(body).to_bytes(4) + body

    def _may(self, name, *rights):
        return self.rights is None or bool(set(rights) & self.rights.get(name.rpartition(".")[2], set()))

    def _refusal(self, name, request):
        if name == "CreateTopicsRequest" and self.rights is not None:
            return request.RESPONSE_TYPE(0, [(each[0], TOPIC_DENIED, "") for each in request.create_topic_requests])
        if name == "HeartbeatRequest" and not self._may("groups", "Read"):
            return request.RESPONSE_TYPE(0, GROUP_DENIED)
        if name == "ProduceRequest" and not all(self._may(topic, "Write") for topic, _ in request.topics):
            code = lambda topic: 3 if self._may(topic, "Write") else TOPIC_DENIED  # noqa: E731
            topics = [(topic, [(at[0], code(topic), -1, -1, -1) for at in parts]) for topic, parts in request.topics]
            return request.RESPONSE_TYPE(topics, 0)
        return None

    def _on_FindCoordinatorRequest(self, _, response):
        response.port = self.port

    def _on_FetchRequest(self, _, response):
        response.topics = [
            (name, parts if self._may(name, "Read") else [(at[0], TOPIC_DENIED, *at[2:-1], b"") for at in parts])
            for name, parts in response.topics
        ]

    def _on_MetadataRequest(self, request, response):
        seen = {each[1]: each for each in response.topics if self._may(each[1], "Read", "Write", "Describe")}
        named = seen if request.topics is None else request.topics
        response.topics = [seen.get(name, (TOPIC_DENIED, name, False, [])) for name in named]
        response.brokers = [(node, host, self.port, rack) for node, host, _, rack in response.brokers]
        response.brokers += [(50 + index, "127.0.0.1", port, None) for index, port in enumerate(self.ghost_ports)]
        response.controller_id = response.brokers[-1][0]

    def _on_DescribeConfigsRequest(self, _, response):
        size = [("offsets.topic.replication.factor", str(self.set_up_for_brokers), True, 4, False, [])]
        for index, (_, _, kind, name, _) in enumerate(response.resources):
            if not self._may(name, "DescribeConfigs"):
                response.resources[index] = (TOPIC_DENIED, "", kind, name, [])
            elif kind == _BROKER:
                response.resources[index] = (0, "", kind, name, size)
