"""With no cap on lookahead, a parser accepts its language and builds the first tree.

LLGEN_GRAMMARS=20000 runs it on that many grammars; with -s it prints the counts.
"""

import os
from collections import Counter

import pytest

import llgen
from tests import backtracking
from tests import random_grammars as grammars
from tests.decisions.test_random_grammars import accepted, compiled, plain, post_order

COUNT = int(os.environ.get("LLGEN_GRAMMARS", "100"))
BATCHES = 4
LONGEST = 7
CONFLICTS = {"first-first", "first-follow", "empty-alternatives"}


def refusal(rules, error):
    """Why a grammar was refused, as checked without llgen where that can be done."""
    found = [each for each in error.diagnostics if each.severity == "error"]
    codes = {each.code for each in found}
    if "unproductive" in codes:
        return "a rule that derives nothing"
    if codes & {"cycle", "nullable-loop"}:
        return "a cycle"
    if backtracking.left_recursion(rules) == "hidden" and "left-recursion" in codes:
        return "hidden left recursion"
    assert codes <= {*CONFLICTS, "left-recursion"}, error
    assert all("ambiguous" in str(each) for each in found), error
    return "proved ambiguous"


def examine(seed, tally, make=grammars.random_grammar):
    rules = make(seed)
    sentences = None
    for directive in ("", "%ordered\n"):
        label = "ordered" if directive else "plain"
        with_actions = seed % 5 == 4
        text = directive + grammars.as_derivation(rules)
        if with_actions:
            text = directive + grammars.as_actions(rules, seed)
        try:
            parser = compiled(text, k=None, quiet=False)
        except llgen.GrammarError as error:
            why = refusal(rules, error)
            assert not (directive and why == "proved ambiguous"), (text, error)
            tally[label, why] += 1
            continue
        tally[label, "generated"] += 1
        tally[label, "generated, and predicts"] += hasattr(parser.Parser, "predict")
        if sentences is None:
            sentences = grammars.language(rules, LONGEST)
            texts = grammars.candidates(rules, sentences, seed)
            texts = [each for each in texts if len(each) <= LONGEST]
        trees = accepted(parser, texts)
        assert set(trees) == sentences.intersection(texts), text
        check_errors(parser, sorted(set(texts) - set(trees))[::9], sentences)
        has_first = not backtracking.left_recursion(rules)
        for each, tree in trees.items():
            tree = tree if with_actions else plain(tree)
            if has_first:
                assert tree == backtracking.first_tree(rules, each), (text, each)
            assert backtracking.is_derivation(rules, tree), (text, each)
            assert "".join(leaves(tree)) == each, (text, each)
            if with_actions:
                parser.LOG.clear()
                parser.parse(each)
                assert list(post_order(tree)) == parser.LOG, (text, each)
        tally["trees"] += len(trees)


def check_errors(parser, texts, sentences):
    """No error comes early or lacks a token, as far as the short sentences show."""
    prefixes = {each[:end] for each in sentences for end in range(len(each) + 1)}
    for text in texts:
        with pytest.raises(parser.ParseError) as caught:
            parser.parse(text)
        read, expected = text[: caught.value.offset], caught.value.expected
        assert read == text or text[: len(read) + 1] not in prefixes, text
        assert ("$end" in expected) == (read in sentences), text
        assert {f'"{t}"' for t in grammars.TOKENS if read + t in prefixes} <= {
            *expected
        }
    for text in texts[:2]:
        assert parser.parse_recovering(text)[1], text


def leaves(tree):
    for child in tree[1:]:
        yield from [child] if isinstance(child, str) else leaves(child)


@pytest.mark.parametrize("batch", range(BATCHES))
def test_parsers_accept_the_language_and_build_the_first_tree(batch, without_trials):
    tally = Counter()
    for seed in range(batch * COUNT // BATCHES, (batch + 1) * COUNT // BATCHES):
        examine(seed, tally)
    print(dict(tally))
    assert tally["ordered", "generated, and predicts"] > COUNT / BATCHES / 10
