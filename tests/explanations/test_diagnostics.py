"""Diagnostics as a user sees them. UPDATE_SNAPSHOTS=1 rewrites the snapshots."""

import os
import re
import subprocess
import sys
from pathlib import Path

import lark
import pytest

import llgen
from llgen import pipeline
from llgen.notations import read_text
from llgen.options import Options

SNAPSHOTS = sorted((Path(__file__).parent / "snapshots").glob("*.txt"))
ENTRY = re.compile(r"^(==== .*? \((\w+)( --strict)?\)\n(.*?)^----\n)", re.M | re.S)
AMBIGUOUS = {
    "dangling-else",
    "dangling-else-factored",
    "ambiguous-expression",
    "two-empty-alternatives",
    "nullable-chain",
}


def diagnostics(text, notation="llg", **options):
    return llgen.check(llgen.loads(text, notation=notation), **options).diagnostics


def errors(text, notation="llg", **options):
    return [d for d in diagnostics(text, notation, **options) if d.severity == "error"]


def is_ambiguous(found):
    return any("ambiguous" in note for each in found for note in each.notes)


@pytest.mark.parametrize("path", SNAPSHOTS, ids=lambda path: path.stem)
def test_snapshots(path):
    expected = path.read_text(encoding="utf-8")
    entries = []
    for head, notation, strict, text in ENTRY.findall(expected):
        found = diagnostics(text, notation, strict=bool(strict))
        entries.append(head + "".join(f"{each}\n" for each in found))
    actual = "\n".join(entries)
    if os.environ.get("UPDATE_SNAPSHOTS"):
        path.write_text(actual, encoding="utf-8")
    assert actual == expected


@pytest.mark.parametrize("strict", [True, False])
def test_textbook_grammars(textbook, strict):
    for entry in textbook:
        found = diagnostics(entry["grammar"], "bnf", strict=strict)
        assert bool(found) != entry["ll1"], entry["name"]
        assert all(each.example is not None for each in found), entry["name"]
        assert is_ambiguous(found) == (entry["name"] in AMBIGUOUS), entry["name"]


def test_the_directives_that_the_help_offers_are_fixes():
    fixed = 0
    for _, notation, _, text in ENTRY.findall(SNAPSHOTS[0].read_text("utf-8")):
        for found in errors(text, notation):
            directive = r"(?:: |^ +)(%(?:ordered|greedy|left|right|nonassoc)\b.*)"
            for help in found.help.split("\nor "):
                if lines := re.findall(directive, help, re.M):
                    assert not errors("\n".join([*lines, text]), notation), text
                    fixed += 1
    assert fixed >= 15


def test_the_help_names_the_lookahead_that_is_enough():
    (found,) = errors("S -> A x x x z\nA -> x x x y A | ε\n", "bnf", k=2)
    assert found.help.split("\n") == [
        "4 tokens of lookahead resolve this: pass -k 4",
        "or leave out -k, to read as far ahead as this needs",
    ]


def test_no_larger_lookahead_is_offered_for_an_ambiguity():
    (found,) = errors('start: a | b\na: "x"\nb: "x"\n', k=2)
    assert "pass -k" not in found.help
    assert found.help.startswith("leave out -k and, to take the first alternative")


def test_notes_can_be_left_out():
    grammar = read_text('start: "a" "b" | "a" "c"\n', notation="llg")
    found = pipeline.build(grammar, Options()).report.diagnostics
    assert [each.severity for each in found] == ["note"]
    assert pipeline.build(grammar, Options(), notes=False).report.diagnostics == ()


def test_the_example_is_the_shortest_in_which_the_token_can_follow():
    text = "S -> A | x A a | x x x A a\nA -> a b c | ε\n"
    found = [d for d in errors(text, "bnf", strict=True) if d.code == "first-follow"]
    assert [each.example for each in found] == [("x", "a")]


def test_left_recursion_through_a_counted_group_has_examples():
    found = errors('start: (start "b" | start "a")~1..2 "a" | "b" |\n')
    assert found and all(each.example for each in found)


def test_separate_mistakes_get_separate_errors():
    text = "S -> A a | x B b\nA -> a c | ε\nB -> b c | ε\n"
    assert [each.line for each in errors(text, "bnf", strict=True)] == [2, 3]


def test_an_ambiguity_through_a_predicate_is_not_claimed_outright():
    (found,) = errors('start: a | b\na: &("x" "y") "x"\nb: "x"\n', strict=True)
    assert found.notes[1].startswith("predicates aside, ")


def test_an_example_of_exponential_length_is_left_out():
    doubling = "".join(f"r{i} -> r{i + 1} r{i + 1}\n" for i in range(100))
    (found,) = errors(f"S -> r0 | r0 y\n{doubling}r100 -> x\n", "bnf", strict=True)
    assert found.example is None
    doubling = "".join(f"r{i} -> r{i + 1} r{i + 1}\n" for i in range(88, 100))
    (found,) = errors(f"S -> r88 x | x\n{doubling}r100 -> ε\n", "bnf", strict=True)
    assert found.example == ("x",)


def test_a_long_chain_of_rules_needs_no_recursion():
    chain = "".join(f"r{i} -> ( r{i + 1} )\n" for i in range(1200))
    (found,) = errors(f"{chain}r1200 -> A | B\nA -> x\nB -> x\n", "bnf", strict=True)
    assert len(found.example) == 2401
    assert is_ambiguous([found])
    assert len(str(found)) < 1000


def ambiguous_chain(rules):
    links = (f'r{i}: a | b | "{i}" r{i + 1}\n' for i in range(rules))
    return "".join(links) + f'r{rules}: "z"\na: "x"\nb: "x"\n'


def test_the_search_stops_once_many_ambiguities_are_found():
    *found, last = errors(ambiguous_chain(60))
    assert len(found) == 50 and is_ambiguous(found)
    assert (last.code, last.line) == ("limit", 51)
    assert last.message.endswith("before 10 more choices")
    assert len(errors(ambiguous_chain(50))) == 50


def test_a_long_chain_of_one_token_needs_no_recursion():
    chain = "".join(f"r{i}: r{i + 1}\n" for i in range(1200))
    (found,) = errors(f'start: r0 | b\n{chain}r1200: "x"\nb: "x"\n')
    assert is_ambiguous([found])


def test_a_trial_may_leave_a_loop_with_no_way_out():
    assert errors("""
        s: "y" c* | "x" "x" | "x" c* | "x"
        b: "x" c* "x"+ | b s "y" | "y" "y" | "x"
        c: "x" s "x" c* | "x" "y" b? "x" | "x" "x"* b+ c "x"+ | "x"
    """)


def test_an_ambiguity_behind_many_harmless_predictions_is_found():
    links = "".join(f'r{i}: a "x" | b "y" | "{i}" r{i + 1}\n' for i in range(60))
    nests = 'a: "(" a ")" | "n"\nb: "(" b ")" | "n"\n'
    (found,) = errors(f"{links}r60: a | b\n{nests}")
    assert found.line == 61 and is_ambiguous([found])


def test_an_ambiguity_deep_in_a_large_grammar_is_found():
    path = Path(lark.__file__).parent / "grammars/python.lark"
    text = "%start file_input\n" + path.read_text(encoding="utf-8")
    found = errors(
        text.replace("suite: simple_stmt", "suite: stmt"), "lark", strict=True
    )
    assert all(each.example for each in found)
    dangling = [each for each in found if each.message.startswith('"else"')]
    assert dangling and all(is_ambiguous([each]) for each in dangling)


def test_messages_do_not_depend_on_the_hash_seed(tmp_path):
    path = tmp_path / "g.llg"
    path.write_text(
        's: s s | a "x"* | b "y" "z"?\na: b? s "x" | "y"\nb: "z" | a "y" |\n'
    )
    outputs = {
        subprocess.run(
            [sys.executable, "-m", "llgen", "check", "--json", "--strict", path],
            env={**os.environ, "PYTHONHASHSEED": seed},
            capture_output=True,
            text=True,
        ).stdout
        for seed in ("1", "2")
    }
    assert len(outputs) == 1 and "left-recursion" in outputs.pop()


def test_a_greedy_line_is_offered_with_the_sentence_that_it_loses():
    (found,) = errors('s: d* u*\nd: "x" "x"? ";"\nu: "x" ";"\n')
    first, second, _ = found.help.split("\nor ")
    assert first.endswith("add: %ordered s")
    assert second.endswith('add: %greedy "x"')
    (found,) = errors('s: a "x" "x"?\na: "y" "x"?\n')
    assert found.help.split("\n")[1:3] == [
        'or to go on whenever "x" comes next, add: %greedy "x"',
        "but then this sentence is lost: y x",
    ]


def test_a_guess_of_nonassoc_says_what_it_loses():
    (found,) = errors('e: e "<" e | "x"')
    assert found.help == (
        'as a guess, to forbid a row of them, add: %nonassoc "<"\n'
        "but then this sentence is lost: x < x < x"
    )


def test_two_trees_are_shown_for_a_choice_inside_left_recursion_behind_an_empty_rule():
    text = "S -> E R | E b a\nR -> S S a | b a\nE -> ε\n"
    (found,) = errors(text, "bnf")
    assert found.example == ("b", "a") and is_ambiguous([found])
