import functools
from pathlib import Path

import pytest

import llgen

GRAMMARS = Path(__file__).parents[2] / "grammars"


@pytest.fixture(scope="session")
def bundled():
    return functools.cache(lambda name: llgen.compile(llgen.load(GRAMMARS / name)))


@pytest.fixture(scope="session")
def json_parser(bundled):
    return bundled("json.llg")
