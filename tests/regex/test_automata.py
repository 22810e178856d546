"""The NFA and the subset construction, against `re` on seeded random patterns."""

import itertools
import random
import re

import pytest

from llgen.grammar.budget import Budget, OverBudget
from llgen.grammar.patterns import Either, Joined, Part, Recursion, Regex, Text
from llgen.regex.dfa import Determinizer, alphabet_of
from llgen.regex.elimination import expression
from llgen.regex.nfa import Nfa, Op, Policy
from llgen.regex.parsing import Reader
from llgen.regex.regexes import show_bare
from llgen.regex.subsets import NO_MATCH, LazyDfa, accepts

TEXTS = ["".join(t) for n in range(5) for t in itertools.product("ab ", repeat=n)]
ATOMS = ["a", "a", "b", " ", "[ab]", "[^a]"]
PLAIN = ["{0}{1}"] * 4 + ["(?:{0}|{1})"] * 2 + ["(?:{0})" + n for n in "*+?"]
PLAIN += ["(?:{0})*?", "(?:{0})+?", "(?:{0})??", "(?:{0}){{1,2}}"]
TESTS = ["{0}(?={1})", "(?!{0}){1}", r"{0}\b", "(?<!a){0}", "{0}$", "a++{0}"]
INEXACT = ["(?>{0}){1}", "(?:{0})*+{1}", "(?<=ab){0}"]
MISREADS_POSSESSIVE_GROUPS = re.match("(?:ab*c)*+", "ab").end() != 0  # as 3.11.2 does


def random_sources(shapes, count):
    def source(depth):
        if not depth or rng.random() < 0.15:
            return rng.choice(ATOMS)
        return rng.choice(shapes).format(source(depth - 1), source(depth - 1))

    rng = random.Random(0)
    return [source(3) for _ in range(count)]


def nfa_of(source, policy):
    return Nfa(Reader().read(Regex(source)), policy)


def matcher(nfa):
    """From a text and an offset to every end that the match there may have."""
    alphabet, budget = alphabet_of([nfa]), Budget(10**7)
    dfa = LazyDfa(nfa, alphabet, keeps_matches=True)

    def ends(text, start=0):
        states = {dfa.start(budget, alphabet.bit(text[start - 1]) if start else 0)}
        for bit in map(alphabet.bit, text[start:]):
            states = {new for old in states for new in dfa.step(old, bit, budget)}
        return {None if s.score == NO_MATCH else len(text) + s.score for s in states}

    return ends


def minimal(*nfas):
    return Determinizer(alphabet_of(nfas)).union(nfas, Budget(20_000))


def test_the_states_of_a_small_expression():
    nfa = nfa_of("a|bc*", Policy.FIRST)
    shown = [(s.op.name, show_bare(s.node), *s.targets) for s in nfa.states]
    assert nfa.start == 6
    assert shown == [
        ("ACCEPT", ""),
        ("CHAR", "a", 0),
        ("SPLIT", "", 3, 0),
        ("CHAR", "c", 2),
        ("SPLIT", "", 3, 0),
        ("CHAR", "b", 4),
        ("SPLIT", "", 1, 5),
    ]


@pytest.mark.parametrize(
    ("source", "text", "first", "longest", "antlr"),
    [
        ("a|ab", "ab", 1, 2, 2),
        ("a.*?b", "abab", 2, 4, 2),
        ("a.*?b|a.*c", "abbc", 2, 4, 4),
        ("a|a.*?b", "aab", 1, 3, 1),
    ],
)
def test_each_policy_picks_its_match(source, text, first, longest, antlr):
    found = [matcher(nfa_of(source, policy))(text) for policy in Policy]
    assert found == [{first}, {longest}, {antlr}]


def test_the_first_match_is_that_of_re():
    exact = 0
    for source in random_sources(PLAIN + TESTS + INEXACT, 300):
        if ")*+" in source and MISREADS_POSSESSIVE_GROUPS:
            continue
        nfa = nfa_of(source, Policy.FIRST)
        ends, match = matcher(nfa), re.compile(source).match
        exact += nfa.is_exact
        for text, start in itertools.product(TEXTS[1:], (0, 1)):
            found = match(text, start)
            if nfa.is_exact:
                assert ends(text, start) == {found and found.end()}, (source, text)
            elif found and found.end() > start:
                assert found.end() in ends(text, start), (source, text)
    assert 100 < exact < 250


def test_the_longest_match_survives_the_way_to_a_dfa_and_back():
    for source in random_sources(PLAIN, 150):
        nfa, whole = nfa_of(source, Policy.LONGEST), re.compile(source).fullmatch
        ends = matcher(nfa)
        written = re.compile(show_bare(expression(minimal(nfa), Budget(10**6))))
        for text in TEXTS:
            fitting = [n for n in range(len(text) + 1) if whole(text[:n])]
            longest, found = max(fitting, default=None), written.match(text)
            assert ends(text) == {longest} == {found and found.end()}, (source, text)


def test_equal_languages_have_equal_minimal_dfas():
    nfas = [nfa_of(s, Policy.LONGEST) for s in ("(a*b*)*", "[ab]*", "a*b*")]
    dfas = Determinizer(alphabet_of(nfas))
    one, same, other = (dfas.union([nfa], Budget(1000)) for nfa in nfas)
    assert one == same != other
    assert (len(one.moves), len(other.moves)) == (1, 2)


def test_a_product_tells_which_automata_accept():
    nfas = [nfa_of(source, Policy.LONGEST) for source in ("if", "[a-z]+")]
    product = Determinizer(alphabet_of(nfas)).product(nfas, Budget(1000))
    assert sorted(product.matching) == [(), (0, 1), (1,), (1,)]


def test_an_exponential_dfa_ends_with_the_budget():
    with pytest.raises(OverBudget):
        minimal(nfa_of("[ab]*a[ab]{40}", Policy.LONGEST))


def test_a_large_count_is_approximated_unless_a_module_is_to_run_it():
    assert len(nfa_of("a{99999}", Policy.FIRST).states) < 10
    assert not nfa_of("a{99999}", Policy.FIRST).is_exact
    with pytest.raises(OverBudget):
        nfa_of("a{99999}", Policy.ANTLR)


@pytest.mark.parametrize(("last", "calls"), [((), False), ((Text("b"),), True)])
def test_only_a_recursion_with_something_after_it_is_a_call(last, calls):
    body = Either((Joined((Text("a"), Recursion("T"), *last)), Text("c")))
    nfa = Nfa(Reader(as_antlr=True).read(Part("T", body)), Policy.ANTLR)
    assert (Op.CALL in nfa.ops) == calls


def test_to_antlr_the_end_of_the_text_is_a_character():
    nfa = nfa_of(r"a*\Z", Policy.ANTLR)
    assert accepts(nfa, "aa", then_end=True)
    assert not accepts(nfa, "aa")


def test_a_minimal_dfa_has_a_state_for_each_count():
    assert len(minimal(nfa_of("a{600}|a{200}a{400}", Policy.LONGEST)).moves) == 601
