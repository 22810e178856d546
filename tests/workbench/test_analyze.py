import csv
import io
import json
import os
import subprocess

import pytest

import llgen
from llgen.cli import terminal
from tests.cli.running import LLGEN, ROOT, environment, python, write
from tests.workbench.oracles import CONTEXT, DANGLING, EXPRESSION, LEFT_RECURSIVE

FIELDS = ["class", "ll1", "nullable", "first", "follow", "predict"]
WIDE = "S -> " + " | ".join(f"word{n} S" for n in range(25)) + " | ε\n"


def test_json_matches_the_textbook(run, textbook):
    for case in textbook:
        found = json.loads(run("analyze", case["grammar"], "--json").stdout)
        assert {f: found[f] for f in FIELDS} == {f: case[f] for f in FIELDS}, case[
            "name"
        ]


def test_the_api_has_the_fields_of_the_json(run):
    fields = json.loads(run("analyze", CONTEXT, "--json").stdout)
    analysis = llgen.analyze(llgen.loads(CONTEXT))
    assert analysis.grammar_class == fields["class"] == "LL(2)"
    for name in [*FIELDS[1:], "table", "reason"]:
        assert getattr(analysis, name) == fields[name]
    assert analysis.table == {"S": {"a": [1], "b": [2]}, "A": {"a": [4], "b": [3, 4]}}
    assert llgen.analyze(llgen.loads(CONTEXT), k=1).grammar_class is None
    assert "LL(2)" in repr(analysis)


def test_ebnf_keeps_its_own_sets_beside_the_expansion(run):
    text = 'list: "[" item* "]"\nitem: "x"\n'
    found = json.loads(run("analyze", text, "--json", suffix="llg").stdout)
    assert found["follow"] == {"list": ["$end"], "item": ['"]"', '"x"']}
    assert found["predict"] == [['"["'], ['"x"']]
    assert found["expansion"]["list_1"]["text"] == "item*"
    assert found["expansion"]["list_1"]["predict"] == [['"x"'], ['"]"']]
    assert "BNF expansion" in run("analyze", text, suffix="llg").stdout


def test_conflicting_cells_are_marked(run):
    result = run("analyze", DANGLING)
    assert result.exit_code == 0
    assert "1, 2 !" in result.stdout


def test_left_recursion_is_ll_k_for_no_k(run):
    assert "LL(k) for no k" in run("analyze", LEFT_RECURSIVE, "-k", 2).stdout


def test_longer_sets_come_only_where_they_are_needed(run):
    assert "FIRST_2" not in run("analyze", EXPRESSION, "-k", 2).stdout
    assert "FIRST_3" not in run("analyze", DANGLING).stdout
    assert "FIRST_3" in run("analyze", DANGLING, "-k", 3).stdout
    result = run("analyze", CONTEXT, "--only", "lookahead", "--format", "csv")
    assert result.stdout.splitlines()[-3:] == [
        "rule,a a,b a,b b",
        "A before a a,4,3,",
        "A before b a,,4,3",
    ]


def test_steps_has_twelve_steps_and_the_machine(run):
    assert run("analyze", EXPRESSION, "--steps").stdout.count("\nStep ") == 12
    steps = json.loads(run("analyze", EXPRESSION, "--steps", "--json").stdout)["steps"]
    assert steps["followed_directly_by"] == {"E": [")"], "T": ["E'"], "F": ["T'"]}
    text = "S -> a S b | A\nA -> c | ε\n"
    result = run("analyze", text, "--only", "machine", "--format", "csv")
    retain = "replace(A), retain"
    assert list(csv.reader(io.StringIO(result.stdout))) == [
        ["top", "a", "b", "c", "$end"],
        ["S", "replace(b S), advance", retain, retain, retain],
        ["A", "", "pop, retain", "pop, advance", "pop, retain"],
        ["b", "", "pop, advance", "", ""],
        ["$bottom", "", "", "", "accept"],
    ]


def test_an_undefined_name_is_an_opaque_terminal(run):
    result = run("analyze", '<s> ::= <missing> "x"\n', "--json")
    assert result.exit_code == 0
    assert json.loads(result.stdout)["first"] == {"s": ["missing"]}
    assert "warning[undefined]" in result.stderr


def test_overlapping_terminals_conflict():
    grammar = llgen.loads('s ::= [a-m] "1" | [h-z] "2"\n', notation="w3c")
    analysis = llgen.analyze(grammar)
    assert analysis.first == {"s": ["[a-m]", "[h-z]"]}
    assert analysis.grammar_class == "strong LL(2)"


def test_csv_cells_stay_text(run):
    result = run(
        "analyze", "S -> = | + | - | @x\n", "--only", "table", "--format", "csv"
    )
    header = next(csv.reader(io.StringIO(result.stdout)))
    assert header == ["rule", "'=", "'+", "'-", "'@x", "$end"]


def test_markdown_and_latex_cells_stay_text(run):
    text = 's: "|" | "<b>" | "%&_"\n'
    options = ["--only", "table", "--format"]
    markdown = run("analyze", text, *options, "markdown", suffix="llg").stdout
    assert r'| rule | "\|" | "\<b\>" | "%\&\_" | \$end |' in markdown
    latex = run("analyze", text, *options, "latex", suffix="llg").stdout
    (header,) = (line for line in latex.splitlines() if "endhead" in line)
    assert header.count("&") == 4
    assert not set("%_$|<") & set(header)


@pytest.mark.parametrize("width", [40, 100])
def test_a_wide_table_fits_the_terminal_and_loses_nothing(run, monkeypatch, width):
    monkeypatch.setattr(terminal, "width", lambda: width)
    output = run("analyze", WIDE, "--only", "table").stdout
    assert max(map(len, output.splitlines())) <= width
    assert {f"word{n}" for n in range(25)} <= set(output.split())


def test_an_ascii_console_keeps_its_columns_and_has_no_colour(tmp_path):
    path = write(tmp_path / "g.bnf", "S -> é S | ε\n")
    result = python("-m", "llgen", "analyze", path, PYTHONIOENCODING="ascii")
    assert (result.returncode, result.stderr) == (0, "")
    assert "\x1b" not in result.stdout
    assert "1    S -> \\xe9 S   \\xe9\n2    S -> epsilon  $end\n" in result.stdout


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
@pytest.mark.parametrize("no_color", ["", "1"])
def test_colour_on_a_terminal_unless_no_color(tmp_path, no_color):
    command = [
        *LLGEN,
        "analyze",
        write(tmp_path / "g.bnf", DANGLING),
        "--only",
        "class",
    ]
    ours, theirs = os.openpty()
    variables = environment(NO_COLOR=no_color, TERM="xterm")
    subprocess.run(command, stdout=theirs, env=variables, check=True)
    output = os.read(ours, 4096)
    os.close(ours)
    os.close(theirs)
    assert (b"\x1b[" in output) == (not no_color)


def test_the_python_grammar_stops_at_the_budget_and_says_so(run):
    text = (ROOT / "grammars/python.llg").read_text(encoding="utf-8")
    result = run("analyze", text, "-k", 4, "--only", "lookahead", suffix="llg")
    assert "too large to list" in result.stdout


@pytest.mark.parametrize("show", [lambda g: g, llgen.analyze])
def test_a_notebook_gets_html_in_which_literals_stay_text(show):
    html = show(llgen.loads('start: "</style><b>" start | "x"\n'))._repr_html_()
    assert "&lt;b" in html
    assert "<b>" not in html
    assert "<script" not in html
