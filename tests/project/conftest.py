import pytest

from tests.cli.running import write

CONFIGURATION = """\
[[tool.llgen.parsers]]
grammar = "grammars/list.llg"
output = "pkg/list_parser.py"
"""


@pytest.fixture
def project(tmp_path, monkeypatch):
    """The current folder: a project whose one grammar imports a file that does too."""
    monkeypatch.chdir(tmp_path)
    write("pyproject.toml", CONFIGURATION)
    write("grammars/list.llg", 'start: "[" NAME "]"\n%import .parts.names.NAME\n')
    write("grammars/parts/names.llg", "NAME: CHAR+\n%import .chars.CHAR\n")
    write("grammars/parts/chars.llg", "CHAR: /[a-z]/\n")
    return tmp_path
