import pytest

from tests.cli.running import llgen, write


@pytest.fixture
def run(tmp_path):
    """Runs a command on a grammar given as text."""

    def run_command(command, text, *options, suffix="bnf", stdin=None):
        path = write(tmp_path / f"grammar.{suffix}", text)
        return llgen(command, path, *options, stdin=stdin)

    return run_command
