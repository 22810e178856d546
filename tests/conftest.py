import json
import os
from pathlib import Path

import pytest

import llgen
from llgen.explanations.trials import Trials

ROOT = Path(__file__).parent.parent


@pytest.fixture(scope="session")
def parser_for():
    def compile_text(text, notation="llg", **options):
        return llgen.compile(llgen.loads(text, notation=notation), **options)

    return compile_text


@pytest.fixture(scope="session")
def textbook():
    return json.loads((ROOT / "tests/textbook.json").read_text(encoding="utf-8"))


@pytest.fixture(scope="session")
def shared():
    folder = ROOT.parent / "shared"
    if not folder.is_dir():
        pytest.skip("the folder of outside test data, ../shared, is absent")
    return folder


@pytest.fixture
def without_trials(monkeypatch):
    """Suggested directives are not tried, where no one reads the help."""
    if "LLGEN_PYTHON" not in os.environ:  # else llgen is in another process
        monkeypatch.setattr(Trials, "program", lambda self, change: None)
