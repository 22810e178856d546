"""The pytest plugin that applies selection.py."""

import os
import sys
from fnmatch import fnmatchcase

import pytest

from tests.other_pythons import remote
from tests.other_pythons.selection import (
    NOT_WITH_A_SHARED_RUNTIME,
    REMOTE_GLOBALS,
    SKIPPED,
)


def pytest_configure(config):
    config.addinivalue_line("markers", "xdist_group: has no effect in one process")


def pytest_collection_modifyitems(items):
    skipped = dict(SKIPPED)
    if os.environ["LLGEN_SHARED_RUNTIME"]:
        skipped["it needs the runtime in its parser"] = NOT_WITH_A_SHARED_RUNTIME
    for item in items:
        for reason, patterns in skipped.items():
            if any(fnmatchcase(item.nodeid, pattern) for pattern in patterns):
                item.add_marker(pytest.mark.skip(reason))
    for module in REMOTE_GLOBALS.keys() & sys.modules.keys():
        for name in REMOTE_GLOBALS[module]:
            setattr(sys.modules[module], name, remote.call("member", module, name))
