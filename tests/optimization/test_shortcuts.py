"""Levels of an expression grammar that only hand on a single child."""

import itertools
import random
import re

import llgen
from llgen.optimization import passes

LEVELS = """
?sum: product ("+" product)*
?product: power ("*" power)*
?power: call ("^" power)?
?call: atom ("(" sum ")")*
?atom: NAME | "(" sum ")" | "[" "]" -> empty
NAME: /[a-z]/
"""


def source_of(grammar):
    return llgen.generate(llgen.loads(grammar, notation="llg"))


def method(source, name):
    return re.search(rf"    def parse_{name}\(.*\n(?:        .*\n)+", source)[0]


def outcome(parser, text):
    try:
        return [
            (repr(each), each.start, each.end) for each in parser.parse(text).walk()
        ]
    except parser.ParseError as error:
        return str(error)


def test_a_lone_token_goes_straight_to_the_lowest_level():
    source = source_of(LEVELS)
    assert re.search(
        r"== NAME\s+and .*\n(.*\n)?.*parse_atom\(\)", method(source, "product")
    )
    assert "parse_atom" not in method(source, "power")


def test_a_single_child_needs_no_list():
    body = method(source_of(LEVELS), "sum")
    assert body.index("return product") < body.index("children")
    assert "len(children)" not in body


def test_an_action_on_the_way_still_runs(parser_for):
    grammar = LEVELS.replace("?power: call", "?power: noted").replace(
        "?call:", "noted: c=call => { self.state.append(c.text) or c }\n?call:"
    )
    seen = []
    parser_for(grammar).parse("a+b*c", state=seen)
    assert seen == ["a", "b", "c"]


def test_a_token_that_no_later_alternative_takes_is_not_predicted(parser_for):
    grammar = """%ordered
        start: item "!" | "(" start ")" "?"
        item: NAME | "(" start ")" | "[" item "]"
        NAME: /[a-z]/
    """.replace(" " * 8, "")
    parser = parser_for(grammar)
    assert len(parser.parse("([a]!)?").children) == 1
    assert parser.parse("([a]!)!").children[0].kind == "item"


def random_levels(rng):
    shapes = [
        '{next} ("{op}" {next})*',
        '{next} ("{op}" {own})?',
        '{own} "{op}" {next} | {next}',
        '"{op}" {own} | {next}',
        '{next} "{op}"*',
        "{next} OP{n}? ",
        '{next} | NAME "{op}" "{op}" {next} -> pair',
        "{next}",
    ]
    rules = []
    for n, op in enumerate("+*^!%"):
        body = rng.choice(shapes).format(own=f"r{n}", next=f"r{n + 1}", op=op, n=n)
        rules.append(f"{rng.choice(['?'] * 7 + [''])}r{n}: {body}")
        rules += [f'OP{n}: "{op}"'] * (f"OP{n}" in body)
    last = rng.choice(["NAME", "NAME -> name", "NAME+", 'NAME | "0"'])
    return "\n".join([*rules, f'?r5: {last} | "(" r0 ")"', "NAME: /[a-z]/"])


def test_trees_and_errors_are_those_of_the_long_way(monkeypatch):
    rng, shortened = random.Random(0), 0
    texts = [
        "".join(t) for n in range(4) for t in itertools.product("a0+*^!%()", repeat=n)
    ]
    for _ in range(16):
        grammar = llgen.loads("%ordered\n" + random_levels(rng), notation="llg")
        quick, source = llgen.compile(grammar), llgen.generate(grammar)
        with monkeypatch.context() as patch:
            patch.setattr(passes, "shortcuts", lambda *_: [])
            shortened += llgen.generate(grammar) != source
            patch.setattr(passes, "without_single_lists", lambda entry, _: entry)
            slow = llgen.compile(grammar)
        longer = ["".join(rng.choices("aaaa+*^!%()", k=6)) for _ in range(150)]
        for text in texts + longer:
            assert outcome(quick, text) == outcome(slow, text), text
    assert shortened > 5


def test_recovery_takes_the_long_way_with_all_its_tests(parser_for):
    parser = parser_for("""start: item+
?item: a | "!" n=NAME => { n.text }
?a: b | "1" "1"
?b: "2" "2" | c
?c: NAME
NAME: /[a-z]/""")
    tree, errors = parser.parse_recovering("x11?y")
    assert [error.offset for error in errors] == [3]
    assert [each.text for each in tree.walk() if each.kind == "NAME"] == ["x", "y"]


def test_one_more_keyword_does_not_move_the_count_of_depth():
    rules = 'block: "{" loop* "}"%s\nloop: "while" "x" block'
    for keyword in ("", ' | "skip"'):
        source = source_of(rules % keyword)
        assert "self.depth += 1" in method(source, "block")
        assert "self.depth" not in method(source, "loop")
