"""Random grammars with overlapping tokens, priorities and conflicts, against lark."""

import itertools
import os
import random

import lark

import llgen
from llgen.comparison.differences import Refusal, larks_result
from llgen.comparison.sentences import Sentences
from tests.from_lark.both import accepted_alike

COUNT = int(os.environ.get("LLGEN_LARK_GRAMMARS", "100"))
PLAIN = ['"a"', '"b"', '"c"']
OVERLAPPING = [
    *PLAIN,
    '"ab"',
    '"aa"',
    "/a+/",
    "/[ab]/",
    "/[ab]+/",
    "/bc?/",
    '"c"+ "a"?',
]
SHORT_TEXTS = ["".join(t) for n in range(5) for t in itertools.product("abc", repeat=n)]


def random_grammar(rng):
    patterns = rng.sample(OVERLAPPING, 3) if rng.random() < 0.5 else PLAIN
    rules = [
        "start",
        *(rng.choice(["", "", "_"]) + n for n in "xyz"[: rng.randint(0, 3)]),
    ]
    tokens = [
        "P",
        "Q",
        "R",
        *(p for p in patterns if " " not in p and rng.random() < 0.5),
    ]

    def item(depth):
        if depth < 2 and rng.random() < 0.2:
            inner = " | ".join(row(depth + 1) for _ in range(rng.randint(1, 2)))
            if rng.random() < 0.4:
                return f"[{inner}]"
            atom = f"({inner})"
        else:
            atom = rng.choice(rules if rng.random() < 0.4 else tokens)
        return atom + rng.choice([""] * 12 + ["?", "?", "*", "+", "~1..2"])

    def row(depth):
        sizes = [0, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3][bool(depth) :]
        return " ".join(item(depth) for _ in range(rng.choice(sizes)))

    lines = []
    for name in rules:
        rows = [row(0) for _ in range(rng.randint(1, 3))]
        modifier = rng.choice(["", "", "!", "?"]) if name[0] != "_" else ""
        if name[0] != "_":
            rows = [r + f" -> n{i}" * (rng.random() < 0.3) for i, r in enumerate(rows)]
        priority = rng.choice(["", "", ".1", ".2", ".-1"])
        lines.append(f"{modifier}{name}{priority}: {' | '.join(rows)}")
    for name, pattern in zip("PQR", patterns, strict=True):
        lines.append(f"{name}{rng.choice(['', '', '', '.1'])}: {pattern}")
    return "\n".join(lines + ['%ignore " "'] * (rng.random() < 0.3))


def bounded(parser):
    """With a cycle, Lark's parser can reduce for ever. This makes that an error."""
    callbacks, counter = parser.parser.parser.parser.callbacks, [0]

    def counted(callback):
        def call(children):
            counter[0] += 1
            if counter[0] > 3_000:
                raise lark.LarkError("it does not end")
            return callback(children)

        return call

    callbacks.update({rule: counted(each) for rule, each in callbacks.items()})
    parse = parser.parse

    def fresh_parse(text, start):
        counter[0] = 0
        return parse(text, start)

    parser.parse = fresh_parse
    return parser


def agrees(seed):
    """How many texts Lark accepts, if it builds the grammar and accepts some."""
    grammar = random_grammar(random.Random(seed))
    try:
        theirs = bounded(lark.Lark(grammar, parser="lalr", propagate_positions=True))
    except (lark.GrammarError, AssertionError):
        return 0
    sentences, texts = Sentences(theirs, None, seed), set(SHORT_TEXTS)
    if sentences.derives("start"):
        texts |= {next(sentences.spellings("start")) for _ in range(25)}
    results = {text: larks_result(theirs, text, "start") for text in sorted(texts)}
    accepted = [text for text, tree in results.items() if not isinstance(tree, Refusal)]
    if not accepted:
        return 0
    ours = llgen.compile(llgen.loads(grammar, notation="lark"), extras=["lark"])
    return accepted_alike(theirs, ours, accepted)


def test_where_lark_accepts_llgen_builds_the_same_tree():
    counts = [agrees(seed) for seed in range(COUNT)]
    assert sum(map(bool, counts)) > COUNT // 5
