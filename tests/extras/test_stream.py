"""`parse_each` and `parse_prefix`."""

import io
import os
import pickle

import pytest

import llgen
from harness.invariants import streamed
from tests.conditions.test_scanning import HACK
from tests.trees import WORDS, sketch

pytestmark = pytest.mark.xdist_group("tools")

SUMS = (
    '%left "+"\n?e: e "+" e | "(" e ")" | NAME | NUMBER\n%ignore /#[^\\n]*/\n' + WORDS
)


def test_places_count_from_the_start_of_the_stream(with_tools):
    parser = with_tools("json")
    *items, last = parser.parse_each(["[1]\n" * 30_000, " 2 {", '"a":\n3}'])
    assert (len(items), last.text) == (30_001, '{"a":\n3}')
    places = last.start, last.end, last.line, last.column, last.end_line
    assert places == (120_003, 120_011, 30_001, 4, 30_002)
    assert pickle.loads(pickle.dumps(last)).children[0].start == 120_004
    assert len(pickle.dumps(last)) < 1_000


def test_an_error_comes_after_the_items_before_it(with_tools, tmp_path):
    parser, path = with_tools("json_values"), tmp_path / "log"
    path.write_text("\ufeff1\n[2] [3 4] 5\n6\n", encoding="utf-8")
    with path.open(encoding="utf-8") as file:
        *items, (shown, offset, expected) = streamed(parser, file)
    assert (items, offset, expected) == (["1", "[2]"], 9, ('","', '"]"'))
    message = 'expected "," or "]", found NUMBER "4"'
    assert shown == f"{path}:2:8: {message}\n[2] [3 4] 5\n       ^"
    assert "opened at line 2, column 1" in streamed(parser, ["1\n[2"])[1][0]
    assert "unterminated" in streamed(parser, ['1 "a'])[1][0]


def test_a_long_string_that_is_closed_in_a_later_chunk_is_malformed(with_tools):
    chunks = iter(['"\\q', *["a" * 100] * 3, '"'])
    assert "malformed STRING" in streamed(with_tools("json"), chunks)[0][0]


@pytest.mark.parametrize(
    ("stem", "chunks"),
    [
        ("json", ['{"a": ', "1}"]),
        ("json", ["12", "3", " "]),
        ("json", ['"a', '"']),
        ("pl0", ["x := 1", "."]),
    ],
)
def test_an_item_is_given_as_soon_as_it_is_certain(with_tools, stem, chunks):
    rest = iter([*chunks, "not yet"])
    item = next(with_tools(stem).parse_each(rest))
    assert (item.text, list(rest)) == ("".join(chunks).strip(), ["not yet"])


def test_a_pipe_is_read_by_lines(with_tools):
    reading, writing = os.pipe()
    with open(reading) as source, open(writing, "w") as sink:
        items = with_tools("json_values").parse_each(source)
        for value in ([1], 2):
            print(value, file=sink, flush=True)
            assert next(items) == value


def test_an_item_is_the_longest_unless_that_leaves_nonsense(tools_for):
    def sketches(grammar, text):
        return [sketch(item) for item in tools_for(grammar).parse_each(iter(text))]

    assert sketches(SUMS, "a + b c (d) # e\n+ f") == ["e(a b)", "c", "e(d f)"]
    assert sketches(SUMS, " # nothing") == []
    assert sketches('s: NAME (NAME "!")?\n' + WORDS, "a b c !") == ["s(a)", "s(b c)"]
    ((message, _, _),) = streamed(tools_for(SUMS), ["a + )"])
    assert message.startswith("<input>:1:5: ")
    assert streamed(tools_for("s: NAME*\n" + WORDS), ["a 1"])[1][1] == 2


def test_actions_run_once_and_keep_their_state(tools_for):
    rules = """
s: _begin ("let" n=NAME ";" | use) %do { self.state.append(n and n.text) }
_begin: %do { self.state = self.state or ["first"] }
use: &{ self.peek().text in self.state } NAME ";"
"""
    parser, log = tools_for(rules + WORDS), ["x"]
    assert len(list(parser.parse_each(iter("let a; a; x;"), state=log))) == 3
    assert log == ["x", "a", None, None]
    assert streamed(parser, iter("let a; a; x;"))[2][1] == 10


def test_a_condition_sees_the_token_after_the_item(tools_for):
    ends = "self.peek().line > self.peek(-1).line or not self.peek().text"
    parser = tools_for(f's: NAME (";" | &{{ {ends} }})\n{WORDS}')
    items = list(parser.parse_each(iter("a; b\nc")))
    assert [parser.Editor(item).text() for item in items] == ["a;", " b", "\nc"]
    assert streamed(parser, ["a b"])[0][1] == 2


def test_a_condition_on_a_label_ends_an_item(tools_for):
    rules = "s: n=NUMBER (&{ len(xs) < int(n.text) } xs+=NUMBER)* => { len(xs) }\n"
    assert list(tools_for(rules + WORDS).parse_each(["2 7 7 0 1 7"])) == [2, 0, 1]


def test_indented_items(tools_for):
    rules = "%indent _N _I _D\ns: NAME _N (_I s+ _D)?\nNAME: /\\w+/\n%ignore / |#.*/\n"
    text = "a\n b\n  c #" + "." * 300 + "\n\nd\ne\n f"
    found = [sketch(item) for item in tools_for(rules).parse_each(iter(text))]
    assert found == ["s(a s(b s(c)))", "s(d)", "s(e s(f))"]
    tree, end = tools_for(rules).parse_prefix("{{ a\n  b }} c", 2)
    assert (sketch(tree), end) == ("s(a s(b))", 8)


def test_a_long_token_in_small_chunks(with_tools):
    chunks = ['"', *["abc"] * 20_000, '"\n', "not yet"]
    rest = iter(chunks)
    assert len(next(with_tools("json_values").parse_each(rest))) == 60_000
    assert list(rest) == ["not yet"]


def test_a_stream_of_bytes_is_refused(with_tools):
    with pytest.raises(TypeError, match="open it as text"):
        next(with_tools("json").parse_each(io.BytesIO(b"1")))


def test_a_prefix_of_other_text(tools_for):
    parser, text = tools_for(SUMS), "Dear\n${ a + (b) } or ${c + }, $}"
    tree, end = parser.parse_prefix(text, 7)
    assert (tree.text, end, tree.start, tree.line, tree.column) == (
        "a + (b)",
        15,
        8,
        2,
        4,
    )
    assert parser.parse_prefix(text, 23)[1] == 24
    with pytest.raises(parser.ParseError) as caught:
        parser.parse_prefix(text, 31, filename="letter")
    assert str(caught.value).startswith("letter:2:27: expected")
    assert str(caught.value).split("\n")[1] == text[5:]
    with pytest.raises(ValueError, match="outside"):
        parser.parse_prefix(text, 99)
    assert tools_for("s: NAME*\n" + WORDS).parse_prefix("1 2", 1)[1] == 1


def test_lark_trees_of_a_stream_have_its_places():
    grammar = llgen.loads('start: A\nA: "a"\n%ignore /\\s/', notation="lark")
    parser = llgen.compile(grammar, extras=["lark", "stream"])
    tree = parser.to_lark(list(parser.parse_each(["a\n a"]))[1])
    assert (tree.meta.start_pos, tree.children[0].line, tree.meta.column) == (3, 2, 2)


def test_the_actions_of_an_item_count_for_its_own_tokens(tools_for):
    parser = tools_for(f"%start start _item\n{HACK}")
    text = "a * b; type a; a * b; c * d;"
    (whole,) = parser.parse_each(iter(text), state=set())
    assert whole == parser.parse(text, state=set())
    items = parser.parse_each(iter(text), start="_item", state=set())
    assert list(items) == whole.children
    assert parser.is_incomplete("a *", state=set())
    assert parser.complete("a * ", state=set()) == ["NAME"]


def test_an_error_is_at_the_token_that_a_condition_refused(tools_for):
    rules = 's: "(" (&{ self.peek().text < "m" } NAME "!" | &{ False } NAME "?")\n'
    assert streamed(tools_for(rules + WORDS), ["(a! (z !"])[1][1] == 5
