from types import SimpleNamespace

import pytest

from hadqubo.common import clock
from hadqubo.common.stop import Stop


def test_the_clock_leaves_out_nested_pauses_even_when_they_raise(monkeypatch):
    wall = SimpleNamespace(seconds=0, perf_counter=lambda: wall.seconds)
    monkeypatch.setattr(clock, "time", wall)
    own = clock.Clock()
    wall.seconds += 1
    with pytest.raises(KeyError), own.paused():
        with own.paused():
            wall.seconds += 10
        wall.seconds += 100
        assert own.now() == 1
        raise KeyError
    wall.seconds += 2
    assert own.now() == 3


def test_a_kernel_sees_a_stop_through_the_array_that_it_already_holds():
    stop = Stop()
    flag = stop.flag
    assert not stop.is_set()
    stop.set()
    assert stop.is_set() and flag[0] == 1
