import json
import re

import pytest

from tests.cli.running import LIST, ROOT, llgen, write

LEFT_RECURSIVE = "E -> E + id | id\n"
DANGLING_ELSE = "S -> if S | if S else S | x\n"


def test_a_clean_grammar_gets_one_line(tmp_path):
    path = write(tmp_path / "list.llg", LIST)
    result = llgen("check", path)
    assert (result.exit_code, result.stderr) == (0, "")
    assert result.stdout == (
        f"{path}: read as llg; LL(1) as written; a parser can be generated\n"
    )


def test_a_settled_conflict_is_a_note_on_one_line():
    result = llgen("check", "-", stdin=LEFT_RECURSIVE)
    assert result.exit_code == 0
    assert "read as bnf; not LL(1) as written; a parser can be" in result.stdout
    [note] = result.stderr.splitlines()
    assert note.startswith("<stdin>:1:") and "note[left-recursion]" in note


def test_strict_makes_it_an_error_with_an_excerpt():
    result = llgen("check", "-", "--strict", stdin=LEFT_RECURSIVE)
    assert result.exit_code == 1
    assert "a parser cannot be generated (1 error)" in result.stdout
    assert "error[left-recursion]" in result.stderr
    assert "1 | E -> E + id | id" in result.stderr


def test_json_holds_the_whole_report():
    result = llgen("check", "-", "--json", stdin=DANGLING_ELSE)
    report = json.loads(result.stdout)
    assert (result.exit_code, result.stderr) == (1, "")
    assert (report["notation"], report["ll1"], report["ok"]) == ("bnf", False, False)
    [error] = [d for d in report["diagnostics"] if d["severity"] == "error"]
    assert list(error) == [
        *("severity", "code", "message", "file", "line", "column"),
        *("example", "notes", "help"),
    ]
    assert error["example"] == ["if", "if", "x", "else", "x"]


@pytest.mark.parametrize(
    ("content", "code"), [(b'start: ("a"', "syntax"), (b'start: "\xe9"', "encoding")]
)
def test_json_is_printed_even_if_the_grammar_cannot_be_read(content, code):
    result = llgen("check", "-", "--json", "--notation", "llg", stdin=content)
    report = json.loads(result.stdout)
    assert (result.exit_code, report["ok"], report["notation"]) == (1, False, "llg")
    assert report["diagnostics"][0]["code"] == code


@pytest.mark.parametrize(
    "option",
    [("-k", "0"), ("-k", "99"), ("--notation", "yacc")]
    + [("--encoding", name) for name in ("klingon", "hex", "")],
)
def test_a_wrong_option_is_status_2(option):
    result = llgen("check", "-", *option, stdin=LIST)
    assert result.exit_code == 2 and option[0] in result.stderr


@pytest.mark.parametrize("command", ["check", "generate"])
def test_the_grammars_code_is_not_run(command, tmp_path):
    trace = tmp_path / "ran"
    grammar = f'%python {{ open({str(trace)!r}, "w").close() }}\nstart: "a"\n'
    assert llgen(command, "-", stdin=grammar).exit_code == 0
    assert not trace.exists()


def test_explain_prints_what_the_manual_shows(tmp_path, monkeypatch):
    page = (ROOT / "docs" / "cli.md").read_text(encoding="utf-8")
    section = page.partition("### Why a rule got its method")[2]
    grammar, session = re.findall(r"```\w+\n(.*?)```", section, re.S)[:2]
    monkeypatch.chdir(tmp_path)
    write("stmt.llg", grammar)
    result = llgen("check", "stmt.llg", "--explain", "stmt")
    assert (result.exit_code, result.stdout) == (0, session.partition("\n")[2])


def test_explain_covers_conflicts_and_json():
    result = llgen(
        "check", "-", "-k", 1, "--explain", "<S>", "--json", stdin=DANGLING_ELSE
    )
    assert result.exit_code == 1
    assert "report conflict" in "\n".join(json.loads(result.stdout)["explanation"])


def test_explain_says_when_nothing_was_decided():
    result = llgen("check", "-", "--strict", "--explain", "E", stdin=LEFT_RECURSIVE)
    assert "no choice was decided" in result.stdout


def test_explain_names_the_nearest_rule():
    result = llgen("check", "-", "--explain", "strat", stdin=LIST)
    assert result.exit_code == 2
    assert "no rule strat; did you mean start?" in result.stderr


def test_a_grammar_that_lacks_a_rule_has_no_class():
    result = llgen("check", "-", "--notation", "iso", stdin='s = "a", idnet;')
    assert result.stdout.endswith("iso; a parser cannot be generated (1 error)\n")
