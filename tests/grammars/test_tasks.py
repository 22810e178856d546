"""tasks.llg: indentation and modes together, with recovery and the optional parts."""

import random

import pytest

import llgen
from harness.bundled import GRAMMARS
from harness.invariants import check_prompt, check_recovery, check_stream

SAMPLE = (GRAMMARS / "samples/tasks/release.tasks").read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def tasks():
    grammar = llgen.load(GRAMMARS / "tasks.llg", start=["start", "statement"])
    return llgen.compile(grammar, extras=["complete", "edit", "stream"])


def shape(item):
    if not hasattr(item, "children"):
        return item.text
    return [item.kind, *map(shape, item.children)]


def test_strings_nest_in_holes_in_a_block(tasks):
    (task,) = tasks.parse('task a:\n  f("x ${g("${y}}")} # z")\nb = 1').children[:1]
    inner = ["string", ["hole", "y"], "}"]
    string = ["string", "x ", ["hole", ["call", "g", inner]], " # z"]
    assert shape(task) == ["task", "a", ["block", ["call", "f", string]]]


def test_a_hole_is_a_bracket_that_leaves_the_others_open(tasks):
    text = 'a = ["${\n  b\n }",\n"("]\nif a:\n  c = "${{d: 1}}"\n'
    assert [each.kind for each in tasks.parse(text).children] == [
        "assignment",
        "branch",
    ]


@pytest.mark.parametrize(
    "line, column, words",
    [
        ('b = "one', 11, "found character"),
        ('b = "${c +}"', 13, "expected"),
        ('b = "\\q"', 8, 'found character "\\"'),
        ("b = c }", 9, 'unexpected "}"'),
        ('b = c"', 8, "expected"),
        ("b = ?", 7, 'found character "?"'),
    ],
)
def test_an_error_hides_no_later_one(tasks, line, column, words):
    text = f'task a:\n  {line}\n  f("${{x}}")\n  g(1)\nh = = 2\ni = "j"\n'
    tree, errors = tasks.parse_recovering(text)
    assert errors[0].column == column and words in errors[0].message
    assert [(error.line, error.column) for error in errors[1:]] == [(5, 5)]
    assert shape(tree.children[-1]) == ["assignment", "i", ["string", "j"]]


def test_an_unclosed_hole_hides_no_later_error(tasks):
    errors = tasks.parse_recovering('a = "${b\nc = 1\nd = 2\ne = = 3\n')[1]
    assert (errors[0].line, errors[-1].line, errors[-1].column) == (2, 4, 5)


def test_a_name_is_renamed_in_holes_but_not_in_text(tasks):
    tree = tasks.parse(text := '# c\nv = 1\nsay("v ${f("${v}")}")  # v\n')
    editor = tasks.Editor(tree)
    for item in tree.walk():
        if item.kind == "NAME" and item.text == "v":
            editor.replace(item, "w")
    assert editor.text() == text.replace("v =", "w =").replace("{v}", "{w}")
    assert [c.text for c in tasks.comments_after(tree.children[1])] == ["# v"]


def test_statements_come_from_a_stream_one_by_one(tasks):
    items = tasks.parse_each(iter(SAMPLE), start="statement")
    assert list(map(shape, items)) == shape(tasks.parse(SAMPLE))[1:]


def test_completion_knows_the_mode(tasks):
    assert tasks.complete('if a:\n  f("') == ["ESCAPE", "TEXT", "_END_QUOTE", "_HOLE"]
    assert "_CLOSE_BRACE" in tasks.complete('if a:\n  f("${b ')
    assert tasks.is_incomplete('a = "${"${\n')
    assert not tasks.is_incomplete('a = "b\n')


def test_damaged_samples_keep_the_invariants(tasks):
    rng = random.Random(0)
    for _ in range(25):
        at, extra = rng.randrange(len(SAMPLE)), rng.choice(
            ['"', "${", "}", "\n", " ", ""]
        )
        text = SAMPLE[:at] + extra + SAMPLE[at + rng.randint(0, 2) :]
        check_recovery(tasks, text)
        check_stream(tasks, text, rng.randint(1, 40))
        check_prompt(tasks, text, rng.randint(30, 90))


def test_an_unclosed_hole_is_one_error(tasks):
    errors = tasks.parse_recovering('a = "x${b\nif a:\n  f("${c}")\nelse:\n  g("h")\n')[
        1
    ]
    assert [error.line for error in errors] == [2]
