"""Generating leaves the cycle collector as it found it."""

import gc

import pytest

import llgen
from tests.cli.running import python


@pytest.mark.parametrize("threshold", [(700, 9, 8), (0, 9, 8), (10**6, 9, 8)])
def test_the_threshold_is_put_back(threshold):
    before = gc.get_threshold()
    gc.set_threshold(*threshold)
    try:
        llgen.generate(llgen.loads('start: "a"'))
        with pytest.raises(llgen.GrammarError):
            llgen.loads("start: (")
        assert gc.get_threshold() == threshold and gc.isenabled()
    finally:
        gc.set_threshold(*before)


def test_importing_the_command_line_changes_nothing():
    script = """
import gc
before = gc.get_threshold()
import llgen.cli
assert gc.get_threshold() == before and gc.isenabled()
"""
    assert python("-c", script).returncode == 0


def test_without_the_gil_the_api_leaves_the_collector_alone():
    script = """
import gc, sys
sys.version += " free-threading build"
import llgen
gc.collect = gc.set_threshold = None
llgen.check(llgen.loads('start: "a"'))
"""
    assert python("-c", script).stderr == ""
