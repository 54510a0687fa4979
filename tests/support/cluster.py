"""Real brokers and workers as processes. GRIDBILL_TEST_KAFKA names a cluster to use instead of the embedded one."""

import json
import os
import signal
import subprocess
import sys
import time
import urllib.error
import urllib.request
import uuid
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path

from prometheus_client.parser import text_string_to_metric_families

from gridbill.kafka import clients
from gridbill.kafka.broker import broker_command, free_port, listens
from gridbill.kafka.tail import read_topic
from gridbill.kafka.topics import INPUTS, ensure_topics, topic_name
from gridbill.settings.model import Settings

GRIDBILL = [sys.executable, "-m", "gridbill"]
REAL_KAFKA = os.environ.get("GRIDBILL_TEST_KAFKA")


def wait_for(condition, what, timeout_s=120, every_s=0.1):
    """The condition's first true value."""
    deadline_s = time.monotonic() + timeout_s
    while not (value := condition()):
        assert time.monotonic() < deadline_s, f"gave up waiting for {what}"
        time.sleep(every_s)
    return value


@contextmanager
def running_broker(folder, kind="tansu", advertised_port=None):
    """Yields the port that it listens on."""
    port = free_port()
    if kind == "tansu":
        command = broker_command(port, advertised_port=advertised_port)
    else:
        # The package's launcher would leave this binary running when it is killed.
        binary = Path(find_spec("noida_db").origin).with_name("noida-db")
        command = [binary, "start", "--only", "kafka", "--kafka-port", str(port), "--data-dir", folder / "noida"]
    with (folder / f"broker-{port}.log").open("w") as log:
        process = subprocess.Popen(command, stdout=log, stderr=log, stdin=subprocess.DEVNULL)
    try:
        wait_for(lambda: listens(port), "the broker")
        yield port
    finally:
        process.kill()
        process.wait()


class Worker:
    def __init__(self, name, environment, folder, program):
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.data_dir = folder / name
        self.log_path = folder / f"{name}.log"
        own = {"GRIDBILL_DATA_DIR": str(self.data_dir), "GRIDBILL_HTTP_PORT": str(self.port)}
        with self.log_path.open("a") as log:
            self.process = subprocess.Popen(
                [*program, "worker"], env=environment | own, cwd=folder, stdout=log, stderr=log
            )

    @property
    def log(self):
        return self.log_path.read_text()

    def get(self, path):
        """Status and body; status 0 if it does not answer."""
        try:
            with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(
                self.url + path, timeout=10
            ) as reply:
                return reply.status, reply.read().decode()
        except urllib.error.HTTPError as error:
            return error.code, error.read().decode()
        except OSError:
            return 0, ""

    def metric(self, name, **labels):
        """The sum of the samples that have these labels."""
        samples = (
            sample for family in text_string_to_metric_families(self.get("/metrics")[1]) for sample in family.samples
        )
        return sum(each.value for each in samples if each.name == name and labels.items() <= each.labels.items())

    def ready(self):
        def answers():
            assert self.process.poll() is None, f"the worker exited:\n{self.log}"
            return self.get("/readyz")[0] == 200

        wait_for(answers, "/readyz")
        return self

    def kill(self):
        self.process.kill()
        self.process.wait()

    def stop(self):
        self.process.send_signal(signal.SIGTERM)
        return self.process.wait(timeout=60)


class Cluster:
    """One installation, under a topic prefix of its own. Keyword settings become GRIDBILL_ variables."""

    def __init__(self, kafka, folder, **settings):
        self.folder = folder
        self.settings = Settings(kafka=kafka, topic_prefix=f"test-{uuid.uuid4().hex[:8]}")
        self.workers = []
        self._variables = {
            "kafka": kafka,
            "topic_prefix": self.settings.topic_prefix,
            "session_timeout_s": 6,
            **settings,
        }

    def environment(self, **settings):
        inherited = {name: value for name, value in os.environ.items() if not name.startswith("GRIDBILL_")}
        return inherited | {
            f"GRIDBILL_{name.upper()}": str(value) for name, value in (self._variables | settings).items()
        }

    def worker(self, name="worker", program=GRIDBILL, **settings):
        """Started, not yet ready. The same name gets the same data folder."""
        self.workers.append(Worker(name, self.environment(**settings), self.folder, program))
        return self.workers[-1]

    def run(self, *arguments, status=0, **settings):
        command = [*GRIDBILL, *map(str, arguments)]
        done = subprocess.run(
            command, env=self.environment(**settings), cwd=self.folder, capture_output=True, text=True, timeout=300
        )
        assert done.returncode == status, done.stderr
        return done

    def produce(self, role, values, *, key=None, partition=None):
        """Each value is one record: raw bytes, or anything that JSON can hold."""

        async def work():
            await ensure_topics(self.settings, INPUTS)
            async with clients.producer(self.settings) as producer:
                topic, deliveries = topic_name(self.settings, role), []
                for value in values:
                    raw = value if isinstance(value, bytes) else json.dumps(value, default=str).encode()
                    deliveries.append(await producer.send(topic, raw, key=key, partition=partition))
                for delivery in deliveries:
                    await delivery

        clients.run_client(self.settings, work())

    def read(self, role):
        """Each id once. Not from inside an event loop: use asyncio.to_thread there."""
        return [json.loads(value) for value in read_topic(self.settings, role)]

    def wait_for(self, role, condition, what, timeout_s=120):
        """The topic's messages, once they satisfy the condition."""
        found = []

        def satisfied():
            assert not any(each.process.poll() == 1 for each in self.workers), "a worker failed"
            found[:] = self.read(role)
            return condition(found)

        try:
            wait_for(satisfied, what, timeout_s, every_s=0.3)
        except AssertionError as error:
            logs = "\n".join(dict.fromkeys(worker.log[-3000:] for worker in self.workers))
            raise AssertionError(f"{error}; {role} has {len(found)} messages\n{logs}") from None
        return found

    def close(self):
        for worker in self.workers:
            worker.kill()
