"""A loopback front that gives the embedded broker what it lacks: TLS, SASL, and the power to refuse new topics."""

import asyncio
import struct
import threading
from contextlib import contextmanager, suppress

from aiokafka.protocol import admin
from scramp import ScramException, ScramMechanism

API_VERSIONS, SASL_HANDSHAKE, SASL_AUTHENTICATE, CREATE_TOPICS = 18, 17, 36, 19
TOPIC_AUTHORIZATION_FAILED, UNSUPPORTED_SASL_MECHANISM, SASL_AUTHENTICATION_FAILED = 29, 33, 58
USER, PASSWORD = "gridbill", "s3cret,=pass"


class Front:
    """As Kafka does, it drops a connection that asks for anything but versions before it has logged in."""

    def __init__(self, tls=None, mechanism=None):
        self.tls, self.mechanism = tls, mechanism
        self.creates_topics = True

    @contextmanager
    def serving(self, port, broker_port):
        listening, loop, stop = threading.Event(), asyncio.new_event_loop(), asyncio.Event()

        async def serve():
            async def connect(reader, writer):
                with suppress(OSError, EOFError, asyncio.CancelledError):
                    await self._relay(reader, writer, broker_port)
                writer.close()

            server = await asyncio.start_server(connect, "127.0.0.1", port, ssl=self.tls)
            listening.set()
            await stop.wait()
            server.close()

        def run():
            with asyncio.Runner(loop_factory=lambda: loop) as runner:
                runner.run(serve())

        thread = threading.Thread(target=run, daemon=True)
        thread.start()
        assert listening.wait(30)
        try:
            yield
        finally:
            loop.call_soon_threadsafe(stop.set)
            thread.join(30)

    async def _relay(self, reader, writer, broker_port):
        from_broker, to_broker = await asyncio.open_connection("127.0.0.1", broker_port)
        answers, login = asyncio.create_task(_copy(from_broker, writer)), _Login(self.mechanism)
        try:
            while True:
                size = await reader.readexactly(4)
                request = await reader.readexactly(int.from_bytes(size))
                api, version, _, client_id_size = struct.unpack_from(">hhih", request)
                body = request[10 + max(client_id_size, 0) :]
                if api == SASL_HANDSHAKE:
                    answer = login.handshake(body[2:].decode())
                elif api == SASL_AUTHENTICATE:
                    answer = login.step(body[4:].decode()) + (bytes(8) if version else b"")
                elif api != API_VERSIONS and not login.done:
                    return
                elif api == CREATE_TOPICS and not self.creates_topics:
                    answer = _refusal(version, body)
                else:
                    to_broker.write(size + request)
                    continue
                writer.write(_sized(request[4:8] + answer))
        finally:
            answers.cancel()
            to_broker.close()


class _Login:
    def __init__(self, mechanism):
        self.done = mechanism is None
        self._mechanism, self._scram = mechanism, None

    def handshake(self, wanted):
        offered = (self._mechanism or "").encode()
        code = 0 if wanted == self._mechanism else UNSUPPORTED_SASL_MECHANISM
        return struct.pack(">hih", code, 1, len(offered)) + offered

    def step(self, message):
        try:
            code, reply = 0, self._reply(message)
        except (ScramException, PermissionError):
            code, reply = SASL_AUTHENTICATION_FAILED, ""
        return struct.pack(">hh", code, -1) + _sized(reply.encode())

    def _reply(self, message):
        if self._mechanism == "PLAIN":
            if message.split("\0")[1:] != [USER, PASSWORD]:
                raise PermissionError
            self.done = True
            return ""
        if self._scram is None:
            scram = ScramMechanism(self._mechanism)
            self._scram = scram.make_server({USER: scram.make_auth_info(PASSWORD, iteration_count=4096)}.__getitem__)
            self._scram.set_client_first(message)
            return self._scram.get_server_first()
        self._scram.set_client_final(message)
        self.done = True
        return self._scram.get_server_final()


def _refusal(version, body):
    request = getattr(admin, f"CreateTopicsRequest_v{version}").decode(body)
    errors = [(topic[0], TOPIC_AUTHORIZATION_FAILED, "not allowed") for topic in request.create_topic_requests]
    return request.RESPONSE_TYPE(throttle_time_ms=0, topic_errors=errors).encode()


def _sized(content):
    return len(content).to_bytes(4) + content


async def _copy(reader, writer):
    with suppress(OSError):
        while chunk := await reader.read(65536):
            writer.write(chunk)
    writer.close()
