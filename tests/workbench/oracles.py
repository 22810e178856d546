"""Small random grammars, and their languages worked out by brute force."""

import random
from functools import cache
from itertools import product

import llgen
from llgen.grammar.model import Choice, Nonterminal, Repeat, Sequence, Terminal

LETTERS = "abc"
EXPRESSION = """\
E -> T E'
E' -> + T E' | ε
T -> F T'
T' -> * F T' | ε
F -> ( E ) | id
"""
LEFT_RECURSIVE = "E -> E + T | T\nT -> T * F | F\nF -> ( E ) | id\n"
DANGLING = "S -> if e then S else S | if e then S | s\n"
CONTEXT = "S -> a A a a | b A b a\nA -> b | ε\n"


@cache
def model(text, notation="bnf"):
    return llgen.loads(text, notation=notation)._model


def random_bnf(seed):
    """Left recursion, ε, ambiguity and useless rules all turn up."""
    rng = random.Random(seed)
    names = "SABC"[: rng.randint(1, 4)]
    symbols = names + LETTERS * rng.randint(1, 2)

    def body():
        return " ".join(rng.choices(symbols, k=rng.choice([0, 1, 2, 2, 3, 3]))) or "ε"

    def alternatives():
        return " | ".join(
            dict.fromkeys(body() for _ in range(rng.choice([1, 2, 2, 3])))
        )

    return "".join(f"{name} -> {alternatives()}\n" for name in names)


def random_ebnf(seed):
    """The same in .llg, with groups, options, loops and counts."""
    rng = random.Random(seed)
    names = ["start", "x", "y"][: rng.randint(1, 3)]
    symbols = names + [f'"{letter}"' for letter in LETTERS] * 2

    def item(depth):
        atom = rng.choice(symbols)
        if depth and rng.random() < 0.3:
            atom = f"({choice(depth - 1)})"
        return atom + rng.choice([""] * 8 + ["?", "*", "+", "~2", "~1..3"])

    def choice(depth):
        sizes = [rng.randint(1, 3) for _ in range(rng.randint(1, 2))]
        return " | ".join(" ".join(item(depth) for _ in range(n)) for n in sizes)

    return "".join(f"{name}: {choice(2)}\n" for name in names) + '%ignore " "\n'


def random_models(count):
    for seed in range(count):
        yield model(random_bnf(seed))
        if seed % 2:
            yield model(random_ebnf(seed), "llg")


def language(grammar, limit=4):
    """The sentences of up to `limit` letters, straight from the EBNF."""
    known = {rule.name: set() for rule in grammar.rules}

    def joined(left, right):
        return {a + b for a in left for b in right if len(a + b) <= limit}

    def words(part):
        match part:
            case Terminal(name):
                return {name.strip('"').lower()}
            case Nonterminal(name):
                return known[name]
            case Choice(options):
                return set().union(*map(words, options))
            case Sequence(items):
                found = {""}
                for item in items:
                    found = joined(found, words(item))
                return found
            case Repeat(item, least, most):
                once, power, found = words(item), {""}, set()
                for times in range((least + limit if most is None else most) + 1):
                    found |= power if times >= least else set()
                    power = joined(power, once)
                return found

    while True:
        before = dict(known)
        for rule in grammar.rules:
            known[rule.name] = set().union(*(words(a.body) for a in rule.alternatives))
        if known == before:
            return known[grammar.starts[0]]


def all_words(limit=4):
    return ["".join(w) for n in range(limit + 1) for w in product(LETTERS, repeat=n)]
