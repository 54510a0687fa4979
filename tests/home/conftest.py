from contextlib import ExitStack, closing

import pytest

from tests.support.cluster import REAL_KAFKA, running_broker
from tests.support.installation import Installation


@pytest.fixture(scope="module")
def broker(tmp_path_factory):
    with ExitStack() as stack:
        yield REAL_KAFKA or f"127.0.0.1:{stack.enter_context(running_broker(tmp_path_factory.mktemp('broker')))}"


@pytest.fixture(scope="module", params=["books", pytest.param("kafka", marks=pytest.mark.processes)])
def gridbill(request, tmp_path_factory):
    """With manual approval. Tests share it, so each has points of its own. The books have no worker."""
    kafka = request.getfixturevalue("broker") if request.param == "kafka" else None
    folder = tmp_path_factory.mktemp(request.param)
    with closing(Installation(folder, kafka, approval="manual", partitions=2)) as installation:
        if kafka:
            installation.worker().ready()
        yield installation
