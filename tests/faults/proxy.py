"""A loopback proxy before the broker that can go away, refuse writes to a topic, or lose their acknowledgements."""

import socket
import struct
import threading
from contextlib import suppress
from functools import partial
from io import BytesIO

from aiokafka.protocol import produce

_TOPIC_AUTHORIZATION_FAILED = 29


class Proxy:
    def __init__(self):
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.port = self._listener.getsockname()[1]
        self.broker_port = None
        self.down = False
        self.refused_topic = self.unacknowledged_topic = None
        self.spoilt = 0
        threading.Thread(target=self._accept, daemon=True).start()

    def close(self):
        self.down = True
        self._listener.close()

    def _accept(self):
        with suppress(OSError):
            while True:
                threading.Thread(target=self._serve, args=self._listener.accept()[:1], daemon=True).start()

    def _serve(self, client):
        # One request at a time, as a broker serves a connection.
        with suppress(OSError), client, socket.create_connection(("127.0.0.1", self.broker_port)) as broker:
            while (request := _frame(client)) and not self.down:
                writes = request[4:6] == b"\0\0"
                if writes and self.refused_topic and self.refused_topic.encode() in request:
                    self.spoilt += 1
                    client.sendall(_refusal(request))
                    continue
                response = self.answer(request, partial(_exchange, broker))
                if writes and self.unacknowledged_topic and self.unacknowledged_topic.encode() in request:
                    self.spoilt += 1
                    self.unacknowledged_topic = None
                    return
                client.sendall(response)

    def answer(self, request, ask_broker):
        return ask_broker(request)


def _exchange(broker, request):
    broker.sendall(request)
    return _frame(broker)


def _frame(connection):
    size = connection.recv(4, socket.MSG_WAITALL)
    return size and size + connection.recv(int.from_bytes(size), socket.MSG_WAITALL)


def _refusal(frame):
    _, version, correlation, name_length = struct.unpack(">hhih", frame[4:14])
    request_type = getattr(produce, f"ProduceRequest_v{version}")
    request = request_type.decode(BytesIO(frame[14 + name_length :]))
    assert 5 <= version <= 7
    topics = [
        (topic, [(partition, _TOPIC_AUTHORIZATION_FAILED, -1, -1, -1) for partition, _ in partitions])
        for topic, partitions in request.topics
    ]
    body = struct.pack(">i", correlation) + request_type.RESPONSE_TYPE(topics, 0).encode()
    return len(body).to_bytes(4) + body
