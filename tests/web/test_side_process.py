import asyncio
import os
import signal
import time
from functools import partial

import pytest

from gridbill.errors import UserError
from gridbill.settings.clerks import new_clerk
from gridbill.web.problems import FaultError
from gridbill.web.side_process import SideProcess


def is_running(pid):
    try:
        os.kill(pid, 0)
    except ProcessLookupError:
        return False
    return True


async def test_it_answers_outlives_its_faults_and_ends_with_its_owner():
    side = SideProcess(timeout_s=120)
    first = await side.run(os.getpid)
    with pytest.raises(UserError, match="at least 12"):
        await side.run(partial(new_clerk, "Jana", "short"))
    with pytest.raises(RuntimeError, match="ZeroDivisionError"):
        await side.run(partial(divmod, 1, 0))
    assert await side.run(os.getpid) == first != os.getpid()
    with pytest.raises(FaultError, match="broke off"):
        await side.run(partial(signal.raise_signal, signal.SIGKILL))

    second = await side.run(os.getpid)
    endless = asyncio.ensure_future(side.run(partial(time.sleep, 3600)))
    await asyncio.sleep(0)
    await side.close()
    with pytest.raises(FaultError):
        await endless
    assert not is_running(first)
    assert not is_running(second)


async def test_a_job_that_takes_too_long_is_stopped():
    side = SideProcess(timeout_s=0.01)
    with pytest.raises(FaultError, match="was stopped"):
        await side.run(partial(time.sleep, 3600))
    await side.close()
