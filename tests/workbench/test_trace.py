import json
import re
from collections import Counter

import pytest

from llgen.workbench.recognizers import recognizer
from llgen.workbench.study import Study
from llgen.workbench.tracing.pushdown import run_backtracking, run_table
from tests.workbench.oracles import (
    CONTEXT,
    DANGLING,
    EXPRESSION,
    LEFT_RECURSIVE,
    all_words,
    language,
    model,
    random_models,
)

BACKTRACK = ("--method", "backtrack")


@pytest.fixture
def trace(run):
    def as_json(grammar, text, *options, suffix="bnf"):
        result = run(
            "trace", grammar, "--text", text, "--json", *options, suffix=suffix
        )
        found = json.loads(result.stdout)
        assert result.exit_code == (0 if found["accepted"] else 1)
        return found

    return as_json


def test_the_steps_and_the_leftmost_derivation(run, trace):
    assert trace(EXPRESSION, "id + id")["derivation"] == [1, 4, 8, 6, 2, 4, 8, 6, 3]
    assert run("trace", "S -> a S b | ε\n", "--text", "a b").stdout == (
        "Steps\n"
        "step  stack (top first)  input     action\n"
        "----  -----------------  --------  -------------------\n"
        "1     S $end             a b $end  expand 1: S → a S b\n"
        "2     a S b $end         a b $end  match a\n"
        "3     S b $end           b $end    expand 2: S → ε\n"
        "4     b $end             b $end    match b\n"
        "5     $end               $end      accept\n"
        "\n"
        "Leftmost derivation\n"
        "by  sentential form\n"
        "--  ---------------\n"
        "    S\n"
        "1   a S b\n"
        "2   a b\n"
    )


def test_the_calling_context_decides(trace):
    assert trace(CONTEXT, "a b a a")["derivation"] == [1, 3]
    assert trace(CONTEXT, "b b a")["derivation"] == [2, 4]


@pytest.mark.parametrize("method", ["table", "backtrack"])
@pytest.mark.parametrize(
    "grammar, text, place, found, expected",
    [
        (EXPRESSION, "id +\n * id", (2, 2), "*", ["(", "id"]),
        (EXPRESSION, "id )", (1, 4), ")", ["$end", "*", "+"]),
        (EXPRESSION, "id ?", (1, 4), "?", ["$end", "*", "+"]),
        (EXPRESSION, "id id ?", (1, 4), "id", ["$end", "*", "+"]),
        (EXPRESSION, "", (1, 1), "$end", ["(", "id"]),
        ("S -> a a b | a a c\n", "a a a", (1, 5), "a", ["b", "c"]),
    ],
)
def test_the_place_of_an_error(trace, method, grammar, text, place, found, expected):
    error = trace(grammar, text, "--method", method)["error"]
    assert (error["line"], error["column"]) == place
    assert (error["found"], error["expected"]) == (found, expected)


def test_the_table_refuses_a_grammar_that_is_not_ll_k(run):
    result = run("trace", DANGLING, "--text", "s")
    assert result.exit_code == 1
    assert "not LL(3)" in result.stderr
    assert "--method backtrack" in result.stderr


def test_backtracking_backs_into_a_rule_that_has_ended(trace):
    found = trace("S -> A c\nA -> a | a b\n", "a b c", *BACKTRACK)
    assert found["derivation"] == [1, 3]
    moves = [step["move"] for step in found["steps"]]
    assert moves[:5] == ["expand", "expand", "match", "fail", "retry"]


@pytest.mark.parametrize("method", ["table", "backtrack"])
def test_left_recursion_is_refused_with_the_reason(run, method):
    result = run("trace", LEFT_RECURSIVE, "--text", "id", "--method", method)
    assert result.exit_code == 1
    assert "E is left-recursive" in result.stderr


def test_backtracking_has_a_step_limit(run):
    grammar, text = "S -> a S b | a S c | ε\n", "a " * 40
    result = run("trace", grammar, "--text", text, *BACKTRACK, "--max-steps", 50)
    assert result.exit_code == 1
    assert "limit of 50 steps" in result.stderr


def test_a_long_input_needs_no_recursion(run):
    result = run("trace", "S -> a S b | ε\n", stdin="a " * 1500 + "b " * 1500)
    assert result.exit_code == 0
    assert max(map(len, result.stdout.splitlines())) <= 120


@pytest.mark.parametrize("command", ["trace", "sample", "report", "analyze", "rewrite"])
def test_no_code_of_the_grammar_runs(run, command):
    grammar = (
        "%python { raise SystemExit(7) }\n"
        'start: &{ exit(7) } "a" x="b" => { exit(7) }\n     | "c" => { exit(7) }\n'
    )
    options = {"trace": ["--text", "ab"], "report": ["--text", "ab", "-o", "-"]}
    assert run(command, grammar, *options.get(command, []), suffix="llg").exit_code == 0


@pytest.mark.parametrize(
    "suffix, grammar, text",
    [
        ("llg", 's: NAME "=" NAME\n | "go"\nNAME: /[a-z]+/\n%soft "go"\n', "x=go"),
        ("lark", 'start: KEY "=" VALUE\nKEY: /[a-z]+/\nVALUE: /[a-z=]+/x\n', "a=b"),
        ("ebnf", 's ::= [a-m] [h-z] | "z"\n', "hh"),
        ("bnf", '<s> ::= <missing> "x"\n', "missing x"),
        (
            "llg",
            's: "a" NL IN "b" NL OUT\nNL: /\\n/\n%indent NL IN OUT\n%ignore " "\n',
            "a\n  b",
        ),
    ],
)
def test_the_real_scanner_makes_the_tokens(trace, suffix, grammar, text):
    assert trace(grammar, text, suffix=suffix)["accepted"]


def test_a_file_is_read_as_the_parser_reads_it(run):
    grammar = 's: "a" "\\r\\n"\n'
    assert run("trace", grammar, stdin=b"a\r\n", suffix="llg").exit_code == 0
    assert run("trace", "S -> é\n", stdin="é".encode("utf-16")).exit_code == 0
    result = run("trace", "S -> é\n", stdin=b"\xe9")
    assert result.exit_code == 1
    assert "UTF-8" in result.stderr


def test_the_textbook_sentences(textbook):
    for case in textbook:
        study = Study(model(case["grammar"]))
        if study.table.left_recursion:
            continue
        reader, start = (
            recognizer(study.grammar, 3, parser=False),
            study.grammar.starts[0],
        )
        for text in case["accepts"] + case["rejects"]:
            tokens = reader.scan(text, start, study.table.vocabulary)
            for method in [run_backtracking] + [run_table] * bool(case["class"]):
                accepted = method(study, start, tokens, 100_000).accepted
                assert accepted == (text in case["accepts"]), (case["name"], text)
            guided = run_backtracking(study, start, tokens, 100_000, guided=True)
            assert guided.accepted == accepted, (case["name"], text)


def test_the_machines_and_the_generated_parser_accept_the_same():
    classes = Counter()
    for grammar in random_models(200):
        study = Study(grammar)
        name, start = study.classification.name, grammar.starts[0]
        if name is None or classes[name] >= 5 or not (known := language(grammar)):
            continue
        reader = recognizer(grammar, 3)
        if not reader.parses:  # it has a rule that derives nothing
            continue
        classes[name] += 1
        for word in all_words():
            text = " ".join(word)
            tokens = reader.scan(text, start, study.table.vocabulary)
            table = run_table(study, start, tokens, 10_000)
            search = run_backtracking(study, start, tokens, 10_000)
            case = grammar.source.text, text
            assert (
                table.accepted == reader.accepts(text, start) == (word in known)
            ), case
            assert table.rejection == search.rejection, case
            assert not table.accepted or table.derivation == search.derivation, case
    assert {"LL(1)", "strong LL(2)", "strong LL(3)"} <= set(classes)


def test_a_typed_end_marker_is_explained(run):
    result = run("trace", "S -> a $\n", "--text", "a $")
    assert result.exit_code == 1 and "leave out the closing $" in result.stderr
    assert "leave out" not in run("trace", "S -> a\n", "--text", "a a").stderr


def test_the_rightmost_derivation_is_of_the_same_tree(run, trace):
    grammar = "S -> A b A\nA -> a A | c\n"
    found = trace(grammar, "a c b c", "--rightmost")
    assert (found["derivation"], found["rightmost"]) == ([1, 2, 3, 3], [1, 3, 2, 3])
    assert trace(grammar, "a", "--rightmost")["rightmost"] is None
    assert run("trace", grammar, "--text", "a c b c", "--rightmost").stdout.endswith(
        "    S\n1   A b A\n3   A b c\n2   a A b c\n3   a c b c\n"
    )


def test_the_input_after_bad_text_is_kept(trace):
    found = trace(EXPRESSION, "id + foo * (2.5)")
    assert found["steps"][-1]["input"] == ["foo", "*", "(", "2.5", ")", "$end"]
    assert found["error"]["found"] == "f"
    assert len(trace(EXPRESSION, "? " * 5000)["steps"][0]["input"]) == 100


@pytest.mark.parametrize("command", ["trace", "parse"])
@pytest.mark.parametrize(
    "operands, text, names",
    [
        ("id | num", "x + 2", ["id", "num"]),
        ("id | num", "idx", ["id"]),
        ("id | num", "id + 2.5", ["num"]),
        ("id", "x + 2", ["id"]),
        ("NAME | int | real | string", '1 + 2.5 + "a b"', ["int", "real", "string"]),
    ],
)
def test_the_token_lines_that_are_shown_make_the_input_parse(
    run, command, operands, text, names
):
    grammar = f"E -> T R\nR -> + T R | ε\nT -> {operands}\n"
    lines = re.findall("%token .*", run(command, grammar, "--text", text).stderr)
    assert [line.split()[1] for line in lines] == names
    assert run(command, grammar + "\n".join(lines), "--text", text).exit_code == 0


@pytest.mark.parametrize("text", ["id id", "id x", "id + ?", "id +"])
def test_no_token_line_is_shown_where_none_would_help(run, text):
    assert "%token" not in run("trace", EXPRESSION, "--text", text).stderr


def test_the_end_of_input_is_not_called_a_predicate(run):
    grammar = 's: "a" (";" | $end)'
    for command, *options in (["analyze"], ["trace", "--text", "a"]):
        output = " ".join(run(command, grammar, *options, suffix="llg").output.split())
        assert "$end in the rules" in output and "predicate" not in output
