"""The alarm stops plain Python, and never outlives its `with` block."""

import signal
import time

import pytest

from routeproof.search.runtime import time_limit
from routeproof.search.runtime.time_limit import until
from routeproof.search.runtime.workers import OutOfTime


@pytest.fixture(autouse=True)
def rings_often_and_is_lifted(monkeypatch):
    monkeypatch.setattr(time_limit, "_AGAIN", 0.005)
    handler = signal.getsignal(signal.SIGALRM)
    yield
    timer = signal.setitimer(signal.ITIMER_REAL, 0)
    assert (timer, signal.getsignal(signal.SIGALRM)) == ((0, 0), handler)


def wait_to_be_stopped(*steps):
    with until(time.monotonic() + 0.2):
        for step in steps:
            step()
        time.sleep(60)


def test_an_alarm_that_is_swallowed_rings_again():
    caught = []

    def swallow():
        try:
            time.sleep(60)
        except BaseException as alarm:
            caught.append(alarm)

    with pytest.raises(OutOfTime):
        wait_to_be_stopped(swallow)
    assert [isinstance(alarm, Exception) for alarm in caught] == [False]


def test_a_second_alarm_while_the_limit_is_lifted_is_ignored(monkeypatch):
    """Freeing what a large run held can take longer than the time between two rings."""
    set_timer = signal.setitimer

    def slowly(which, seconds, *again):
        if not seconds:
            signal.raise_signal(signal.SIGALRM)
        return set_timer(which, seconds, *again)

    with monkeypatch.context() as patch:
        patch.setattr(signal, "setitimer", slowly)
        with pytest.raises(OutOfTime):
            wait_to_be_stopped()


def test_another_error_passes_through():
    with pytest.raises(KeyError), until(time.monotonic() + 60):
        raise KeyError
