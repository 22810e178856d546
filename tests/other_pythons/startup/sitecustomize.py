"""Prepares each process of a test run on another Python; see ../__main__.py."""

import os
import sys

if os.environ.get("LLGEN_PYTHON", sys.executable) != sys.executable:
    from tests.other_pythons import backports, stand_in

    backports.install()
    stand_in.install()
