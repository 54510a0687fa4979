import os

import pytest
from hypothesis import HealthCheck, settings

from tests.support.cluster import REAL_KAFKA, Cluster, running_broker

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

for _name in [name for name in os.environ if name.startswith("GRIDBILL_") and not name.startswith("GRIDBILL_TEST_")]:
    del os.environ[_name]


@pytest.fixture
def kafka(tmp_path):
    """A broker's address."""
    if REAL_KAFKA:
        yield REAL_KAFKA
        return
    with running_broker(tmp_path) as port:
        yield f"127.0.0.1:{port}"


@pytest.fixture
def cluster(kafka, tmp_path):
    cluster = Cluster(kafka, tmp_path)
    yield cluster
    cluster.close()


@pytest.fixture(scope="session")
def noida(tmp_path_factory):
    """The address of one noida-db for all tests, or of the real cluster."""
    with running_broker(tmp_path_factory.mktemp("noida"), "noida") as port:
        yield REAL_KAFKA or f"127.0.0.1:{port}"


@pytest.fixture
def small(noida, tmp_path):
    """An installation of one partition on it."""
    cluster = Cluster(noida, tmp_path, partitions=1)
    cluster.settings.partitions = 1
    yield cluster
    cluster.close()
