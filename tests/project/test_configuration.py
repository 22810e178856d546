from pathlib import Path

import pytest

from tests.cli.running import NEEDS_TWO, accepts, llgen, write

ENTRY = "[[tool.llgen.parsers]]\n"
LISTED = ENTRY + 'grammar = "grammars/list.llg"\n'


def test_it_is_found_from_any_subfolder(project, monkeypatch):
    write("grammars/pyproject.toml", "[tool.other]\n")
    monkeypatch.chdir("grammars/parts")
    assert llgen("generate").stdout == "wrote ../../pkg/list_parser.py\n"
    monkeypatch.chdir(project)
    assert accepts("pkg/list_parser.py", "[a]")
    assert llgen("generate", "--check").exit_code == 0


def test_the_search_ends_at_the_root_of_a_checkout(project, monkeypatch):
    Path("other/.git").mkdir(parents=True)
    monkeypatch.chdir("other")
    result = llgen("generate")
    assert result.exit_code == 2 and "[[tool.llgen.parsers]]" in result.stderr


def test_each_key_means_what_the_option_does(project):
    Path("menu.txt").write_bytes("S -> café".encode("cp1252"))
    keys = 'notation = "bnf"\nencoding = "cp1252"\nk = 2\nstrict = true\n'
    write("pyproject.toml", f'\ufeff{ENTRY}grammar = "menu.txt"\n{keys}')
    assert llgen("generate").exit_code == 0
    options = ["--notation", "bnf", "--encoding", "cp1252", "-k", "2", "--strict"]
    printed = llgen("generate", "menu.txt", "-o", "-", *options).stdout
    assert Path("menu_parser.py").read_text(encoding="utf-8") == printed


@pytest.mark.parametrize("key", ["strict = true", "k = 1"])
def test_options_hold_for_their_own_parser(project, key):
    write("two.bnf", NEEDS_TWO)
    entry = ENTRY + 'grammar = "two.bnf"\n'
    write("pyproject.toml", f'{entry}output = "held.py"\n{key}\n{entry}')
    assert llgen("generate").exit_code == 1
    assert [path.name for path in project.glob("*.py")] == ["two_parser.py"]


@pytest.mark.parametrize("flags", [[], ["--check"]])
def test_a_missing_grammar_is_named_and_stops_no_other(project, flags):
    write("pyproject.toml", ENTRY + 'grammar = "absent.llg"\n' + LISTED)
    result = llgen("generate", *flags)
    assert result.exit_code == 2 and "cannot read absent.llg" in result.stderr
    assert "grammars/list_parser.py" in result.stdout


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (LISTED + 'outptu = "x.py"', 'unknown key "outptu" (did you mean "output"?)'),
        (LISTED + "zzz = 1", 'unknown key "zzz" (known: grammar, output, '),
        (LISTED + 'k = "2"', '"k" must be an integer, not a string'),
        (LISTED + "k = true", '"k" must be an integer, not a boolean'),
        (LISTED + "k = 0", '"k" must be from 1 to 16, not 0'),
        (LISTED + "strict = 1", '"strict" must be a boolean, not an integer'),
        (LISTED + 'notation = "yacc"', '"notation" must be one of llg, lark, '),
        (LISTED + 'encoding = "klingon"', 'Python knows, not "klingon"'),
        (LISTED + 'output = "pkg/"', '"output" must be the path of a file'),
        (LISTED + 'output = ""', '"output" must be the path of a file'),
        (LISTED + 'output = "a\\u0000"', '"output" must be the path of a file'),
        (LISTED + ENTRY, 'entry 2 of [[tool.llgen.parsers]]: the key "grammar" is'),
        (
            LISTED + LISTED + 'output = "pkg/../grammars/list_parser.py"',
            "two parsers have the output pkg/../grammars/list_parser.py",
        ),
        ('[tool.llgen.parsers]\ngrammar = "a"', "with double brackets"),
        ("[[tool.llgen.parser]]", 'unknown key "parser" (did you mean "parsers"?)'),
        ("[tool.llgen]\nk = 2", '"k" belongs under [[tool.llgen.parsers]]'),
        ('[tool.llgen]\nparsers = ["a.llg"]', 'a table with the key "grammar"'),
        ("[tool.llgen]", "lists no parser"),
        ("[tool]\nllgen = 1", "tool.llgen must be a table"),
        (LISTED + "k = ", "not valid TOML"),
    ],
)
def test_a_fault_is_named_and_nothing_is_written(project, text, message):
    write("pyproject.toml", text)
    result = llgen("generate")
    assert result.exit_code == 2 and not list(project.rglob("*.py"))
    assert result.stderr.startswith("error: pyproject.toml: ")
    assert message in result.stderr


def test_all_faults_are_named_in_one_run(project):
    write("pyproject.toml", f"{LISTED}k = 0\n{LISTED}strict = 1\nzzz = 1")
    assert len(llgen("generate").stderr.splitlines()) == 3
