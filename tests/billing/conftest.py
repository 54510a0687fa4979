import pytest

from tests.support.books import BooksWorld
from tests.support.simulator import World


@pytest.fixture(params=["partitions", "books"])
def new_world(request, tmp_path):
    """The state machine as Kafka's workers drive it, or as the books do."""
    if request.param == "books":
        return lambda *now, rules=None: BooksWorld(tmp_path, *now, rules=rules)
    return lambda *now, rules=None: World(*now, rules=rules)
