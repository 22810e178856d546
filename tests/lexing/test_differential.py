"""Random sets of tokens, against a scanner that tries every pattern everywhere."""

import random
import re
from collections import Counter

from llgen.grammar.patterns import Either, Joined, Regex, Repeated, Text
from llgen.lexing.bulk import Bulk
from tests.lexing.naive import naive
from tests.lexing.scanners import (
    built,
    grammar_of,
    is_usable,
    scanned,
    scanner_of,
    stepped,
    token,
)

ATOMS = ["a", "a", "b", "b", "c", " ", "[ab]", "[^a]", ".", r"\w", r"\s", "(?i:a)", "A"]
FOREIGN_ATOMS = [
    "[äö]",
    "[€£]",
    "[λ٣]",
    "é",
    "[cä]",
    r"\d",
    r"[^\W\d]",
    r"[^\x00-\xff]",
]
ASSERTIONS = [r"\b", r"\B", "^", "$", "(?m:^)", "(?m:$)", r"\Z", "(?<!a)", "(?<=ab)"]
COUNTS = ["*", "+", "+", "?", "*?", "+?", "??", "{2}", "{1,2}", "{0,2}?"]


def random_regex(rng, depth):
    roll = rng.random() if depth else 0
    if roll < 0.25:
        return rng.choice(ATOMS)
    one, other = random_regex(rng, depth - 1), random_regex(rng, depth - 1)
    if roll < 0.5:
        return one + other
    if roll < 0.62:
        return f"(?:{one}|{other})"
    if roll < 0.84:
        return f"(?:{one}){rng.choice(COUNTS)}"
    name, mark = f"n{rng.randrange(10**6)}", rng.choice(ASSERTIONS)
    return rng.choice(
        [
            f"{one}(?={other})",
            f"{one}(?!{other})",
            f"(?!{one}){other}",
            f"(?>{one}){other}",
            f"{rng.choice(ATOMS)}++{other}",
            f"(?P<{name}>{one}){other}(?P={name})",
            f"(?P<{name}>a)?(?({name}){one}|{other})",
            one + mark,
            mark + one,
        ]
    )


def random_literal(rng):
    return Text("".join(rng.choices("aabbc ", k=rng.randint(1, 3))), rng.random() < 0.2)


def random_composition(rng, depth):
    roll = rng.random() if depth else 0
    if roll < 0.2:
        fixed = Regex(rng.choice(ATOMS) + rng.choice(["", "", "", r"\b", "(?!b)"]))
        return rng.choice([random_literal(rng), fixed])
    parts = random_composition(rng, depth - 1), random_composition(rng, depth - 1)
    if roll < 0.75:
        return rng.choice([Joined, Either])(parts)
    return Repeated(parts[0], *rng.choice([(0, 1), (0, None), (1, None), (2, 3)]))


def random_tokens(rng):
    tokens = []
    for index in range(rng.randint(2, 5)):
        roll = rng.random()
        if roll < 0.3:
            pattern = random_literal(rng)
        elif roll < 0.85:
            pattern = Regex(random_regex(rng, 3), rng.choice(["", "", "", "s", "i"]))
        else:
            pattern = random_composition(rng, 3)
        settings = {"priority": int(rng.random() < 0.1), "ignored": rng.random() < 0.2}
        tokens.append(token(f"T{index}", pattern, **settings))
    return [*tokens, token("REST", Regex(r"[\s\S]"), priority=-1)][: rng.randint(4, 7)]


def random_foreign_tokens(rng):
    """Tokens that look around them, and that begin alike only by a rough class."""
    tokens = []
    for index in range(rng.randint(2, 4)):
        first = rng.choice(FOREIGN_ATOMS) + rng.choice(["", "", "+"])
        look = rng.choice(["", r"\b", "(?={})", "(?!{})", "(?={})", "(?<!{}.)"])
        tokens.append(token(f"T{index}", Regex(first + look.format(rng.choice(ATOMS)))))
    return [*tokens, token("A", Text("a")), token("B", Text("b"))]


def compare(seed, make_tokens=random_tokens, letters="aaaabbbc A\n"):
    rng = random.Random(seed)
    tokens = make_tokens(rng)
    scanner = scanner_of(grammar_of(tokens))
    if not is_usable(scanner):
        return "refused"
    lexer = built(scanner)
    said = " ".join(diagnostic.message for diagnostic in scanner.diagnostics)
    shadowed = re.findall(r"(\w+) (?:can never win|matches no text)", said)
    for _ in range(40):
        text = "".join(rng.choices(letters, k=rng.randint(0, 9)))
        expected = naive(tokens, text)
        assert scanned(lexer, text) == expected, (seed, tokens, text)
        assert stepped(lexer, text) == expected, (seed, tokens, text)
        assert not any(name in shadowed for name, _, _ in expected), (seed, text)
    return "bulk" if isinstance(scanner.method, Bulk) else "stepwise"


def test_scan_and_read_find_the_longest_match():
    paths = Counter(map(compare, range(400)))
    assert paths["bulk"] > 100
    assert paths["stepwise"] > 30


def test_tokens_beyond_ascii_get_their_own_kind():
    paths = Counter(
        compare(seed, random_foreign_tokens, "aaabbcäö€£λ٣é") for seed in range(120)
    )
    assert paths["bulk"] > 40
