"""Under directives and predicates too, a prediction finds a parse if there is one.

The reference follows the same flow graphs, but tries every predicted alternative.
Soft keywords take no sentence away, so for those it is the language itself.
"""

import itertools
import os
import random
from collections import Counter

from llgen import pipeline
from llgen.explanations.recognizer import accepts
from llgen.notations import read_text
from llgen.options import Options
from tests import random_grammars as grammars
from tests.decisions.test_random_grammars import accepted, compiled

COUNT = int(os.environ.get("LLGEN_GRAMMARS", "100"))
BEYOND_ORDER = {"unproductive", "cycle", "nullable-loop", "left-recursion"}


def directed(seed):
    rng = random.Random(seed)
    rules = grammars.random_grammar(seed)
    if seed % 2:
        name, (one, other) = rng.choice(list(rules)), rng.choices("abc", k=2)
        rules[name] += [(name, one, name), (name, other, *rng.choice([[name], "ab"]))]
    used = sorted({s for c in rules.values() for a in c for s in grammars.symbols(a)})
    tokens = [f'"{symbol}"' for symbol in used if len(symbol) == 1]
    lines = ["%ordered"]
    for token in tokens:
        word = rng.choice(["", "", "%greedy", "%left", "%right", "%nonassoc"])
        lines += [f"{word} {token}"] * bool(word)
    for name, choices in rules.items():
        spelled = []
        for items in choices:
            guard = ""
            if items and tokens and items[0] not in rules and rng.random() < 0.15:
                body = " ".join(rng.choices(tokens, k=rng.randint(1, 3)))
                guard = f"{rng.choice('&!')}({body}) "
            end = " $end" * (rng.random() < 0.05)
            spelled.append(guard + grammars.spell(items, grammars.quoted) + end)
        lines.append(f"!{name}: {' | '.join(spelled)}")
    return rules, "\n".join(lines) + "\n"


def examine(seed, tally):
    rules, text = directed(seed)
    grammar = read_text(text, notation="llg")
    built = pipeline.build(grammar, Options(), notes=False)
    if not built.report.ok:
        errors = {d.code for d in built.report.diagnostics if d.severity == "error"}
        assert errors & BEYOND_ORDER, text
        return
    parser = compiled(text, k=None, quiet=False)
    tally["predicts"] += hasattr(parser.Parser, "predict")
    texts = grammars.candidates(rules, grammars.language(rules, 6), seed)[::2]
    trees = accepted(parser, texts)
    for each in texts:
        words = [f'"{letter}"' for letter in each]
        expected = accepts(built.program, built.facts.sets, ["start"], words)
        assert (each in trees) == expected, (text, each)


def test_the_parser_takes_what_its_flow_graphs_allow():
    tally = Counter()
    for seed in range(COUNT):
        examine(seed, tally)
    assert tally["predicts"] > COUNT / 10


def test_soft_keywords_leave_the_language_whole():
    predicting = 0
    for seed in range(COUNT // 2):
        rules = grammars.random_grammar(seed)
        body = grammars.as_derivation(rules).replace('"b"', "NAME")
        text = f'%ordered\n%soft "a"\n{body}NAME: /[a-z]/\n'
        if '"a"' not in body or not (parser := compiled(text, k=None)):
            continue
        predicting += hasattr(parser.Parser, "predict")
        sentences = {
            "".join(letters)
            for each in grammars.language(rules, 5)
            for letters in itertools.product(*(c + "a" * (c == "b") for c in each))
        }
        # A letter that the grammar does not have would be a name.
        used = "ab" + "".join(c for c in "cd" if f'"{c}"' in body)
        texts = [
            "".join(t) for n in range(6) for t in itertools.product(used, repeat=n)
        ]
        assert set(accepted(parser, texts)) == sentences, text
    assert predicting > COUNT / 20
