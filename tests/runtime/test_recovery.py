import json
import pickle
import random

import pytest

from harness import typos, workloads
from tests.runtime.test_errors import SMALL, error_of

NAMES = "\nNAME: /[a-z]+/\n%ignore /\\s+/\n"
TYPED = 'call: name=NAME "(" (args+=call ("," args+=call)*)? ")" -> Call' + NAMES
SETTINGS = r"""
%contextual
start: line*
line: KEY "=" VALUE "\n"
KEY: /[a-z]+/
VALUE: /[^\n]+/
"""


def shape(item):
    """A tree in brief: a supplied token is ?, and an error node its text in <>."""
    if not hasattr(item, "children"):
        return item.text or "?"
    if item.kind == "error":
        return f"<{item.text}>"
    return f"{item.kind}({' '.join(map(shape, item.children))})"


def check_recovery(parser, text):
    """Recover, and check all that holds for any input."""
    tree, errors = parser.parse_recovering(text)
    if not errors:
        assert tree == parser.parse(text)
        return tree, errors
    assert vars(errors[0]) == vars(error_of(parser, text))
    offsets = [error.offset for error in errors]
    assert offsets == sorted(set(offsets))
    reached = 0
    for item in tree.walk():
        assert item.text == text[item.start : item.end]
        if item.text and isinstance(item, parser.Token):
            assert item.start >= reached
            reached = item.end
        elif item.text:
            for child in filter(lambda c: c is not None and c.text, item.children):
                assert item.start <= child.start <= child.end <= item.end
    return tree, errors


@pytest.mark.parametrize(
    ("text", "tree", "offsets"),
    [
        ("[1, 2]", "array(1 2)", []),
        ("[1 2]", "array(1 2)", [3]),
        ("[1,, 2]", "array(1 <,> 2)", [3]),
        ("[1, @#, 2]", "array(1 <@#> ? 2)", [4]),
        ('{"a" 1, "b": }', 'object(pair("a" 1) pair("b" ?))', [5, 13]),
        ('{"a": @ 1}', 'object(pair("a" <@> 1))', [6]),
        ("[[1, 2}, 3]", "array(array(1 2 <}>) 3)", [6]),
        ('[{"a": [1,', 'array(object(pair("a" array(1 ?))))', [10]),
        ('{"a": 1, 2, 3], "b": 4}', 'object(pair("a" array(1 2 3)) pair("b" 4))', [9]),
        ("[1, : : : : 2, 3 4]", "array(1 <: : : :> 2 3 4)", [4, 17]),
        ("@ [1] @", "array(<@> 1 <@>)", [0, 6]),
        ("1 2 3 4", "value(1 <2 3 4>)", [2]),
        ('["a, 1,\n 2, 3 4]', 'array(<"a, 1,> 2 3 4)', [1, 14]),
        ("", "?", [0]),
    ],
)
def test_json_is_mended(json_parser, text, tree, offsets):
    found, errors = check_recovery(json_parser, text)
    assert (shape(found), [error.offset for error in errors]) == (tree, offsets)


def test_later_errors_are_as_exact_as_the_first(json_parser):
    _, errors = json_parser.parse_recovering('[1 2, 3,\n{"a" 4}]', filename="f")
    assert str(errors[1]) == 'f:2:6: expected ":", found NUMBER "4"\n{"a" 4}]\n     ^'
    assert errors[1].expected == ('":"',)


def test_a_node_that_lacks_its_first_token_starts_at_the_next(json_parser):
    tree, _ = json_parser.parse_recovering('{"a": 1,\n  : 2}')
    pair = tree.children[1]
    assert (pair.text, pair.line, pair.column) == (": 2", 2, 3)


def test_an_error_on_every_line_is_reported(json_parser):
    text = "[\n" + '{"a": 1 "b": [2]},\n' * 1500 + "0]"
    _, errors = json_parser.parse_recovering(text)
    assert [error.line for error in errors] == list(range(2, 1502))


def test_bad_input_gives_a_tree_and_no_values(parser_for):
    tree, errors = check_recovery(parser_for(SMALL), "1 @ 2")
    assert (shape(tree), len(errors)) == ("start(small(1) <@> small(2))", 1)


def test_a_rejection_is_among_the_errors(parser_for):
    parser = parser_for(SMALL)
    tree, errors = check_recovery(parser, "1 333")
    assert (tree.text, [error.message for error in errors]) == ("1 333", ["too big"])
    assert [e.offset for e in check_recovery(parser, "333 1 2 @")[1]] == [0, 8]


def test_too_deep_an_input_gives_a_flat_tree(json_parser):
    text = "[" * 60 + "1 2"
    tree, errors = json_parser.parse_recovering(text, max_depth=50)
    assert shape(tree) == f"value(<{text}>)"
    assert [error.message[:17] for error in errors] == ["nested too deeply"]
    tree, errors = json_parser.parse_recovering("@" + text, max_depth=50)
    assert shape(tree) == f"value(<@{text}>)"
    assert [error.found for error in errors][::2] == ["@", "NUMBER"]


def test_deep_nesting_is_closed(json_parser):
    tree, errors = check_recovery(json_parser, "[" * 2000)
    assert (len(list(tree.walk())), len(errors)) == (2000, 1)


def test_typed_nodes_keep_their_error_nodes(parser_for):
    parser = parser_for(TYPED)
    tree, _ = check_recovery(parser, "f(g(), @ h())")
    assert [call.name.text for call in tree.args] == ["g", "h"]
    for twin in (
        tree,
        pickle.loads(pickle.dumps(tree)),
        parser.Transformer().visit(tree),
    ):
        assert shape(twin) == "Call(f Call(g) <@> Call(h))"
    assert json.loads(parser.to_json(tree))["errors"][0]["start"] == 7
    assert "error" in tree.pretty()


def test_a_rule_named_error_is_no_skipped_input(parser_for):
    parser = parser_for('start: e=error "!" -> Top\nerror: NAME' + NAMES)
    tree = pickle.loads(pickle.dumps(parser.parse("a!")))
    assert tree.children == [tree.e]
    assert "errors" not in json.loads(parser.to_json(tree))


def test_what_a_predicate_refuses_is_repaired_too(parser_for):
    parser = parser_for('start: (!("-" "-") "-" NAME? ";")*' + NAMES)
    assert len(check_recovery(parser, "-a; --b; -c; -d; -e f; -g;")[1]) == 2
    parser = parser_for(
        'start: item*\nitem: !("-" NAME "!") "-" NAME ("!" | ";")' + NAMES
    )
    tree, errors = check_recovery(parser, "-a; -b! -c; -d; -e! -f;")
    assert len(errors) == 2
    assert [shape(child) for child in tree.children][-1] == "item(f)"


def test_tokens_are_read_in_the_context_of_the_repair(parser_for):
    tree, errors = check_recovery(parser_for(SETTINGS), "a=b c\n=d e\nf=g\nh=\ni=j=k\n")
    assert [error.line for error in errors] == [2, 4]
    assert [shape(tree.children[n]) for n in (1, -1)] == ["line(? d e)", "line(i j=k)"]


@pytest.mark.parametrize(
    "typo",
    [
        "    x = f(1, 2\n    y = 3\n",
        "    if f(\n        a,\n    :\n        y = 3\n",
        "    x = 1)\n    y = 3\n",
        "    x = 1\n        y = 3\n        z = 4\n",
        "    if x:\n        y = 1\n      z = 2\n      w = 3\n",
        "    if x\n        y = 1\n",
        "    x = 'open\n",
    ],
)
def test_one_typo_does_not_upset_the_indentation(bundled, typo):
    text = f"def f():\n{typo}    return x\n\ndef g():\n    return 1 2\n"
    _, errors = check_recovery(bundled("python.llg"), text)
    assert [error.offset for error in errors][1:] == [len(text) - 2]


@pytest.mark.parametrize("grammar", ["json.llg", "sql.llg", "python.llg", "toml.llg"])
def test_garbage_is_covered(bundled, grammar):
    words = [*"[]{}(),:=.@\"'\\\n\t 1a", "select ", "if ", "\n  ", "\0"]
    rng = random.Random(grammar)
    for _ in range(25):
        text = "@" + "".join(rng.choices(words, k=rng.randrange(30))) + "1"
        tree, _ = check_recovery(bundled(grammar), text)
        assert tree.start == 0


def test_recovery_gives_up_on_garbage_and_says_so(bundled):
    text = workloads.noise(workloads.BRACKETS, 6_000)
    tree, errors = check_recovery(bundled("python.llg"), text)
    last = pickle.loads(pickle.dumps(errors[-1]))
    assert str(last).count("too many errors, so the rest is not checked") == 1
    assert last.offset < 3_000 and tree.end == len(text.rstrip())
    assert not any("too many" in error.message for error in errors[:-1])


def test_a_repeated_mistake_is_reported_however_much_it_skips(json_parser):
    text = "[\n" + '{"a": 1}, // one of many notes\n' * 1000 + "0]"
    _, errors = json_parser.parse_recovering(text)
    assert [error.line for error in errors] == list(range(2, 1002))


@pytest.mark.parametrize("language", ["JSON", "PL/0", "SQL"])
def test_most_typos_give_one_error(language):
    tally = typos.measure(language, 60, seed=1)
    assert tally.singles[1] >= 0.85 * sum(tally.singles.values()) > 40
    assert tally.pairs[2] >= 0.7 * sum(tally.pairs.values()) > 10


def test_no_error_comes_before_the_one_that_parse_raises(parser_for):
    parser = parser_for('s: (&("c" "c") "c")~0..2 "b"')
    assert parser.parse_recovering("ccb")[1][0].column == 2
