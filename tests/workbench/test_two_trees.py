from collections import Counter

import pytest

from llgen.workbench.study import Study
from tests.workbench.oracles import model, random_bnf


def tree_counts(bnf, limit):
    """For each sentence of up to `limit` letters: 1, or 2 if it has several trees."""
    known = {name: Counter() for name in bnf.rules}
    while True:
        grown = {name: Counter() for name in bnf.rules}
        for production in bnf.productions:
            counts = Counter({"": 1})
            for symbol in production.body:
                fronts, counts = counts, Counter()
                for front, ways in fronts.items():
                    for word, more in known.get(symbol, {symbol: 1}).items():
                        if len(front + word) <= limit:
                            counts[front + word] += ways * more
            grown[production.head] += counts
        grown = {
            n: Counter({w: min(c, 2) for w, c in g.items()}) for n, g in grown.items()
        }
        if grown == known:
            return known["S"]
        known = grown


def sentence_of(tree, bnf):
    """The leaves, after checking that each inner node and its children are a production."""
    children = [[] for _ in tree]
    for label, parent in tree[1:]:
        children[parent].append(label.partition("#")[0])
    leaves = ""
    for (label, _), body in zip(tree, children, strict=True):
        if body:
            written = tuple(symbol for symbol in body if symbol != "ε")
            assert written in bnf.bodies[label.partition("#")[0]]
        elif label != "ε":
            leaves += label
    return leaves


def test_a_proof_is_two_trees_of_one_sentence():
    proofs = missed = 0
    for seed in range(120):
        study = Study(model(random_bnf(seed)))
        if found := study.ambiguity:
            proofs += 1
            one, other = found.trees
            assert one != other and one[0][0][0] == other[0][0][0] == "S", seed
            sentences = {sentence_of(tree, study.bnf) for tree in found.trees}
            assert sentences == {"".join(found.sentence)}, seed
        elif len(study.bnf.shortest) == len(study.bnf.rules):
            missed += 2 in tree_counts(study.bnf, 3).values()
    assert proofs > 20 and missed == 0


@pytest.mark.parametrize("text", ["S -> A S | ε\nA -> ε\n", "S -> ε | S S | c b c\n"])
def test_a_cycle_gives_two_trees(text):
    assert Study(model(text)).ambiguity.sentence == ()


def test_one_token_must_serve_both_trees():
    assert not Study(model("s ::= [a-c] | [x-z] | [c-x] '!'\n", "w3c")).ambiguity
    assert Study(model("s ::= [a-m] | [h-z]\n", "w3c")).ambiguity
