import itertools
import random

import pytest
from click.testing import CliRunner

import llgen
from llgen.cli import main
from llgen.notations import read_text
from llgen.notations.printing import print_grammar
from tests.notations.reading import accepts, diagnostics
from tests.trees import codes, sketch


@pytest.mark.parametrize(
    "text, good, bad",
    [
        ('a = "k" %s"K" %i"k"', ["kKk", "KKK"], ["kkk", "\u212aKk", "k Kk"]),
        ("a = %b1100001 %d98-99 %x64.65", ["abde", "acde"], ["Abde", "abd"]),
        ('a = 2*3"x" *1"y" 2"z"', ["xxzz", "xxxyzz"], ["xzz", "xxxxzz", "xxyyzz"]),
        ('a = *ALPHA "z" 1DIGIT', ["abzz1", "z1"], ["ab1"]),
        ('A = b\nB = "x"\nb =/ "y"', ["x", "y"], ["xy"]),
        ('a = "x"\n  =/ "y"', ["x", "y"], ["xy"]),
        ('a = HEXDIG\ndigit = "7"', ["7", "f"], ["1"]),
        ('a = WSP\nWSP =/ "_"', [" ", "_"], ["x"]),
        ('a = "x" 0<anything at all> <b>\nb = ";"', ["x;"], ["x"]),
        ('a = *(*"x" / b) "."\nb = *"y" ["z"]', [".", "xyzzx."], ["x"]),
        ("a = b\nb = <a letter, see 3.1>\n%token B /q/", ["q"], ["b"]),
        (
            '   a = "x"\n\nDoe   Standards Track   [Page 3]\n\f\n       / "y"',
            "xy",
            [""],
        ),
        ("a = %x61\n  %x62\n  %d99\n%start A", ["abc"], ["ab"]),
    ],
)
def test_meaning(parser_for, text, good, bad):
    assert codes(text, "warning", notation="abnf") == []
    parser = parser_for(text, "abnf")
    assert [each for each in (*good, *bad) if accepts(parser, each)] == list(good)


def test_the_tree_has_every_rule_as_it_is_defined(parser_for):
    parser = parser_for('Pair = *part "="\nPart = *digit', "abnf")
    assert sketch(parser.parse("12=")) == "Pair(Part(DIGIT(1) DIGIT(2)) =)"


def test_unused_rules_are_start_rules():
    assert read_text("a = b\nb = SP\nc = b b", notation="abnf").starts == ("a", "c")


@pytest.mark.parametrize(
    "text, words",
    [
        ('a = "x" | "y"', 'with "/"'),
        ("a = 1#b", "OWS"),
        ("a = %x5A-41", "backwards"),
        ("a = %x110000", "beyond"),
        ("a = %d1-2.3", "malformed"),
        ('a = 3*2"x"', "backwards"),
        ('a = "x"\nThis rule is prose', "not indented"),
        ('a = "x"\nA = "y"', "already defined"),
        ('a =/ "x"', "does not define"),
        ("a = <see elsewhere>  b\nb = SP", "only in words"),
        ('a = "x" /', 'write ""'),
    ],
)
def test_faults(text, words):
    (found,) = diagnostics(text, "abnf")
    assert words in str(found)


@pytest.mark.parametrize(
    "text, notation",
    [
        ('a = 1*DIGIT "." b ; the rest.\nb = "x"', "abnf"),
        ('a = "x" / "y"', "abnf"),
        ("a = %x41", "abnf"),
        ('a = "x" / 3 * b;\nb = "y";', "iso"),
        ("S = a S / b", "bnf"),
        ('a = "x" DIGIT\n%token DIGIT /[0-9]/', "wirth"),
        ('a = "x", ? %x20 ?;', "iso"),
    ],
)
def test_detection(text, notation):
    assert read_text(text).notation == notation


def random_item(rng, depth, rules):
    """Its text, and the words of up to four letters that it matches."""
    roll = rng.random() if depth else 0
    if roll < 0.3:
        return rng.choice(
            [('%s"a"', {"a"}), ("%x62.61", {"ba"}), ("%x61-62", {*"ab"}), *rules]
        )
    (one, left), (other, right) = (random_item(rng, depth - 1, rules) for _ in range(2))
    if roll < 0.5:
        return f"({one} {other})", joined(left, right)
    if roll < 0.7:
        return f"({one} / {other})", left | right
    least, most = rng.choice([(0, 1), (0, ""), (1, ""), (2, 3)])
    powers = itertools.accumulate([{""}, *[left] * (most or 4)], joined)
    return f"({least}*{most}{one})", set().union(*list(powers)[least:])


def joined(left, right):
    return {a + b for a in left for b in right if len(a + b) < 5}


@pytest.mark.parametrize("seed", range(12))
def test_random_grammars_match_their_language_and_print_back(seed):
    rng = random.Random(seed)
    inner, words = random_item(rng, 2, [])
    outer, expected = random_item(rng, 3, [("Inner", words)] * 2)
    text = f"s = {outer}\ninner = {inner}\n"
    if seed % 2:
        text = print_grammar(read_text(text, notation="abnf"), "abnf")[0]
    parser = llgen.compile(llgen.loads(text, notation="abnf"))
    every = ("".join(w) for n in range(5) for w in itertools.product("ab", repeat=n))
    assert {word for word in every if accepts(parser, word)} == expected, text


def test_any_rule_can_be_the_start_on_the_command_line(tmp_path):
    grammar = tmp_path / "g.abnf"
    grammar.write_text("a = b <some words>\nb = DIGIT\n")
    result = CliRunner().invoke(
        main, ["parse", str(grammar), "--start", "b", "--text", "1"]
    )
    assert (result.exit_code, result.output.split()[:2]) == (0, ["b", "DIGIT"])


@pytest.mark.parametrize("prose", ["<>", "<any but a < sign>"])
def test_prose_may_be_empty_or_hold_an_opening_bracket(prose, parser_for):
    text = f'a = "x" 0{prose} b\nb = {prose}\n'
    assert parser_for(text + '%token b "y"', "abnf").parse("xy").text == "xy"
