from contextlib import closing

import pytest

from tests.faults.books_kills import kill_again_and_again
from tests.support.installation import Installation


@pytest.mark.processes
def test_kills_lose_nothing_that_was_confirmed(tmp_path):
    with closing(Installation(tmp_path, quiet_s=0.2)) as gridbill:
        kills, _, documents = kill_again_and_again(gridbill, kills=6, seed=1)
    assert kills >= 6
    assert documents
