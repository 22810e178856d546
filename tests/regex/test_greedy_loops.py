"""Before Python 3.11, a module makes its possessive loops greedy. That must be harmless."""

import itertools
import random
import re

import pytest

from llgen.codegen.scanner import ScannerSection
from llgen.grammar.patterns import Regex
from llgen.regex.backtracking import may_be_slow
from llgen.regex.nfa import Nfa, Policy
from llgen.regex.parsing import Reader
from llgen.regex.partial import partial
from llgen.regex.regexes import is_atomic, show_bare, walk
from llgen.regex.unrolling import tuned
from tests.lexing.scanners import plan
from tests.lexing.test_differential import ATOMS, random_regex

TEXTS = ["".join(t) for size in range(5) for t in itertools.product("ab ", repeat=size)]


def read(source):
    return Reader().read(Regex(source))


def greedy(source):
    assert "(?>" not in source
    return re.sub(r"(?<=[*+?}])\+", "", source)


def random_nodes(count):
    rng = random.Random(0)
    for _ in range(count):
        lazy = rng.choice(["", "", rng.choice(ATOMS) + "*?"])
        node = read(lazy + random_regex(rng, 3))
        if not any(map(is_atomic, walk(node))):
            yield node


def assert_same_matches(source):
    new, old = re.compile(source), re.compile(greedy(source))
    for text in TEXTS:
        one, other = new.match(text), old.match(text)
        assert (one and one.regs) == (other and other.regs), (source, text)


@pytest.mark.parametrize("rewrite", [tuned, lambda node: tuned(partial(node))])
def test_matches_and_groups_stay_the_same(rewrite):
    sources = [show_bare(rewrite(node)) for node in random_nodes(700)]
    changed = [source for source in sources if greedy(source) != source]
    assert len(changed) > 50
    for source in changed:
        assert_same_matches(source)


def test_no_pattern_becomes_exponential():
    for node in [read(r"(?s)/\*.*?\*/"), *random_nodes(400)]:
        old = read(greedy(show_bare(tuned(node))))
        before, after = (may_be_slow(Nfa(n, Policy.FIRST)) for n in (node, old))
        assert before or not after, show_bare(node)


@pytest.mark.parametrize(
    ("source", "text", "is_open"),
    [
        ("x(?=a|abc)", "xab", False),
        ("x(?=abc|a)", "xab", True),
        ("x(?!a+b)", "xaa", True),
        ("x(?!a+b)", "xaac", False),
    ],
)
def test_a_partial_lookahead_stops_at_its_first_match(source, text, is_open):
    found = re.match(greedy(show_bare(partial(read(source)))), text + "\0")
    assert (found.end() > len(text)) == is_open


@pytest.mark.parametrize(
    "tokens",
    [
        'A: "(*" (A | /./s)* "*)"',
        '%antlr_order\nA: /#[^\\n]*(\\n|\\Z)/ | "x"',
        "%import common.C_COMMENT -> A",
        "%import common.ESCAPED_STRING -> A",
        'A: /"[^"]*+"/',
        "A: /[a-z]++/ -> push(default)",
    ],
)
def test_these_run_on_any_python(tokens):
    scanner = plan(f"start: A\n{tokens}\n")
    names = [f"K{kind}" for kind in range(len(scanner.vocabulary.names))]
    assert "(?>" not in ScannerSection(scanner, names).source
    assert scanner.atomic_tokens == scanner.diagnostics == ()


@pytest.mark.parametrize(
    "pattern",
    ["/a++(?!b)/", "/(?>a|ab)c/", "/(ab)++a/", '"<" (A | /(?>a|ab)c/)* ">"'],
)
def test_a_token_that_needs_python_3_11_is_named(pattern):
    scanner = plan(f'start: A "x"\nA: {pattern}\n')
    [found] = scanner.diagnostics
    assert (found.code, found.span.line) == ("python-version", 2)
    assert scanner.atomic_tokens == ("A",)


def test_the_names_of_groups_do_not_depend_on_other_tokens():
    token = "A: /(a|b)x\\1/\n"
    one, other = (plan(f"start: {more} A\n{token}") for more in ("", '"if"'))
    assert one.patterns[-1].source == other.patterns[-1].source
