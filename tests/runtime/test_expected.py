"""The place of an error and its `expected`, against enumeration of the language."""

import itertools
import random

import llgen
from tests.runtime.test_recovery import check_recovery

LETTERS = "abc"
LONGEST = 4


def random_rules(rng):
    """Alternatives are strings, in which a capital is a rule."""
    names = "SAB"[: rng.randint(1, 3)]
    symbols = LETTERS * 2 + names
    return {
        name: sorted(
            {"".join(rng.choices(symbols, k=rng.randint(0, 3))) for _ in range(3)}
        )
        for name in names
    }


def cut_sentences(rules):
    """Every sentence, cut off one letter past the longest input."""
    found = {name: set() for name in rules}
    while True:
        before = sum(map(len, found.values()))
        for name, alternatives in rules.items():
            for alternative in alternatives:
                texts = {""}
                for symbol in alternative:
                    tails = found.get(symbol, {symbol})
                    texts = {(a + b)[: LONGEST + 1] for a in texts for b in tails}
                found[name] |= texts
        if sum(map(len, found.values())) == before:
            return found["S"]


def parsers(count):
    rng = random.Random(5)
    while count:
        rules = random_rules(rng)
        lines = [
            f"{name} -> " + " | ".join(" ".join(each) or "ε" for each in alternatives)
            for name, alternatives in rules.items()
        ]
        try:
            grammar = llgen.loads("\n".join(lines), notation="bnf")
            parser = llgen.compile(grammar, k=2)
        except llgen.GrammarError:
            continue
        if len(sentences := cut_sentences(rules)) > 3:
            count -= 1
            yield lines, parser, sentences


def test_errors_are_exact_on_random_grammars():
    for lines, parser, sentences in parsers(20):
        following = {}
        for sentence in sentences:
            for index, letter in enumerate([*sentence, "$end"]):
                following.setdefault(sentence[:index], set()).add(letter)
        for size in range(LONGEST + 1):
            for text in map("".join, itertools.product(LETTERS, repeat=size)):
                tree, errors = check_recovery(parser, text)
                assert (not errors) == (text in sentences), (lines, text)
                assert tree.text == text, (lines, text)
                if errors:
                    offset = max(n for n in range(size + 1) if text[:n] in following)
                    expected = tuple(sorted(following[text[:offset]]))
                    found = errors[0].offset, errors[0].expected
                    assert found == (offset, expected), (lines, text)
