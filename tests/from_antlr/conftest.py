import itertools

import pytest

from harness import oracle
from tests.from_antlr.both import Both


@pytest.fixture(scope="session")
def antlr():
    if (jar := oracle.find_jar()) is None:
        pytest.skip(oracle.HOW_TO_INSTALL)
    with oracle.running(jar) as running:
        yield running


@pytest.fixture
def both(antlr, tmp_path):
    """Gives the two parsers of some grammars, of which the last is the parser's."""
    numbers = itertools.count()

    def make(*grammars):
        return Both(antlr, tmp_path / str(next(numbers)), grammars)

    return make
