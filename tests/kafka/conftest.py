import ssl
from contextlib import ExitStack, closing
from types import SimpleNamespace

import pytest
import trustme

from gridbill.kafka.broker import free_port
from tests.kafka.front import PASSWORD, Front
from tests.kafka.pretence import Pretence
from tests.support.cluster import Cluster, running_broker


@pytest.fixture(scope="session")
def keys(tmp_path_factory):
    """Files of one authority and its client, and of a stranger who has an authority of its own."""
    folder, authority, stranger = tmp_path_factory.mktemp("keys"), trustme.CA(), trustme.CA()
    client = authority.issue_cert("client.example.com")
    contents = {
        "ca": authority.cert_pem.bytes(),
        "cert": client.cert_chain_pems[0].bytes(),
        "key": client.private_key_pem.bytes(),
        "cert_and_key": client.private_key_and_cert_chain_pem.bytes(),
        "strange_ca": stranger.cert_pem.bytes(),
        "strange_cert_and_key": stranger.issue_cert("client.example.com").private_key_and_cert_chain_pem.bytes(),
        "password": f"{PASSWORD}\n".encode(),
    }
    for name, content in contents.items():
        (folder / name).write_bytes(content)
    return SimpleNamespace(authority=authority, **{name: folder / name for name in contents})


@pytest.fixture
def secured(keys, tmp_path):
    """Starts a broker behind a front. It advertises only the front, so no client can go round it."""
    with ExitStack() as stack:

        def start(tls=None, mechanism=None, certified_name="127.0.0.1"):
            context = None
            if tls:
                context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
                keys.authority.issue_cert(certified_name).configure_cert(context)
            if tls == "mutual":
                context.verify_mode = ssl.CERT_REQUIRED
                keys.authority.configure_trust(context)
            front, port = Front(context, mechanism), free_port()
            broker_port = stack.enter_context(running_broker(tmp_path, advertised_port=port))
            stack.enter_context(front.serving(port, broker_port))
            return f"127.0.0.1:{port}", front

        yield start


@pytest.fixture(scope="session")
def _pretending(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pretence")
    with closing(Pretence()) as proxy, running_broker(folder, "noida") as proxy.broker_port:
        yield proxy


@pytest.fixture
def pretence(_pretending):
    yield _pretending
    _pretending.reset()


@pytest.fixture
def behind(pretence, tmp_path):
    """An installation of one partition behind the pretence."""
    with closing(Cluster(f"127.0.0.1:{pretence.port}", tmp_path, partitions=1)) as cluster:
        cluster.settings.partitions = 1
        yield cluster
