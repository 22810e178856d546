"""Seeded random lexers and parsers give ANTLR's trees. LLGEN_GRAMMARS asks for more."""

import itertools
import os
import random

import pytest

import llgen
from harness.oracle import Refused
from llgen.notations import read_file
from llgen.options import Settings

pytestmark = pytest.mark.xdist_group("antlr")

COUNT = int(os.environ.get("LLGEN_GRAMMARS", "60"))
SUFFIXES = ["", "", "", "", "?", "*", "+", "??", "*?", "+?"]


def lexer_element(rng, names, depth):
    atoms = ["'a'", "'b'", "'c'", "'ab'", "'ba'", "'B'", "[ab]", "~'a'", "~[bc]", "."]
    roll = rng.random()
    if roll < 0.02:
        return "EOF"
    if roll < 0.12:
        atom = rng.choice(names)
    elif roll < 0.3 and depth:
        atom = f"({lexer_options(rng, names, depth - 1)})"
    else:
        atom = rng.choice(atoms)
    return atom + rng.choice(SUFFIXES)


def lexer_options(rng, names, depth):
    return " | ".join(
        " ".join(lexer_element(rng, names, depth) for _ in range(rng.randint(1, 3)))
        for _ in range(rng.choice([1, 1, 2, 3]))
    )


def random_lexer(rng):
    names = list("TUVWXYZ"[: rng.randint(2, 7)])
    commands = ["skip", "channel(HIDDEN)", "more", f"type({rng.choice(names)})"]
    lines = ["lexer grammar L;"]
    lines += ["options { caseInsensitive=true; }"] * (rng.random() < 0.15)
    second_mode = rng.randrange(1, len(names)) if rng.random() < 0.4 else None
    if second_mode:
        commands += 2 * ["pushMode(M)", "popMode", "mode(M)", "mode(DEFAULT_MODE)"]
    for index, name in enumerate(names):
        lines += ["mode M;"] * (index == second_mode)
        chosen = rng.sample(
            commands, rng.choice([0, 0, 1, 1, 2] if second_mode else [0, 0, 0, 1])
        )
        ending = f" -> {', '.join(chosen)}" if chosen else ""
        body = lexer_options(rng, [*names, "F"], 1)
        lines.append(f"{name}: ({body}){ending};")
    lines.append(f"fragment F: {lexer_options(rng, ['F'], 1)};")
    return "\n".join(lines)


def test_random_lexers(both):
    parser = "parser grammar P; options { tokenVocab=L; } s: .* EOF;"
    taken = accepted = 0
    for seed in range(COUNT * 2):
        rng = random.Random(seed)
        lexer = random_lexer(rng)
        try:
            pair = both(lexer, parser)
        except Refused:
            continue
        lengths = [rng.randint(0, 8) for _ in range(30)]
        texts = ["".join(rng.choices("aaabbbccB", k=length)) for length in lengths]
        try:
            accepted += pair.agree(texts)
        except (AssertionError, llgen.GrammarError) as fault:
            pytest.fail(f"seed {seed}\n{lexer}\n{fault}")
        taken += 1
    assert taken > COUNT // 3 and accepted > 5 * taken


def parser_element(rng, depth):
    roll = rng.random()
    if roll < 0.25:
        atom = rng.choice("eeftu")
    elif roll < 0.4 and depth:
        options = (parser_sequence(rng, depth - 1) for _ in range(rng.randint(1, 4)))
        atom = f"({' | '.join(options)})"
    else:
        atom = rng.choice([*4 * ["A", "B", "'c'", "'+'", "'*'"], ".", "~A", "~('c'|B)"])
    return atom + rng.choice(SUFFIXES + 6 * [""])


def parser_sequence(rng, depth):
    count = rng.choice([0, 1, 1, 1, 1, 2, 2, 3])
    return " ".join(parser_element(rng, depth) for _ in range(count))


def operator(rng, name):
    sign = rng.choice(["'+'", "'*'", "'c'", "B", "('+'|'*')", "'+' '+'", "B? '*'", ""])
    shape = rng.choice(
        4 * ["@ # @"]
        + ["# @", "@ #", "@ # @ B @", "@ # (@)", "@ # @?", "@ # t"]
        + ["@ # @ ()", "# @ ()", "(# @)", "@ (# @)"]
    )
    right = "<assoc=right> " * (rng.random() < 0.25)
    return right + shape.replace("#", sign).replace("@", name)


def random_parser(rng):
    lines = ["grammar G;", f"s: {rng.choice(['e', 'e', 'e+', 't', 'f t'])} EOF;"]
    for name in "eftu":
        options = [parser_sequence(rng, 1) for _ in range(rng.randint(0, 3))]
        if name in "ef" and rng.random() < 0.8:
            options += (operator(rng, name) for _ in range(rng.randint(1, 4)))
        options.append(rng.choice(["A", "A", "B", "A EOF"]))
        rng.shuffle(options)
        if rng.random() < 0.7:
            options = [f"{each} # {name.upper()}{n}" for n, each in enumerate(options)]
        lines.append(f"{name}: {' | '.join(options)};")
    return "\n".join([*lines, "A: 'a'; B: 'b'; C: 'c'; P: '+'; M: '*';"])


def test_random_parsers(both):
    taken = accepted = 0
    for seed in range(COUNT * 2):
        rng = random.Random(seed)
        grammar = random_parser(rng)
        try:
            pair = both(grammar)
        except Refused:
            continue
        texts = [
            "".join(rng.choices("aaabc+*", k=rng.randint(0, 7))) for _ in range(40)
        ]
        texts += ("a".join(["", *rng.choices("+*cb", k=n % 5), ""]) for n in range(40))
        try:
            accepted += pair.agree(dict.fromkeys(texts), [pair.module])
        except (AssertionError, llgen.GrammarError) as fault:
            pytest.fail(f"seed {seed}\n{fault}")
        taken += 1
    assert taken > COUNT // 3 and accepted > 2 * taken


def random_open_ended_parser(rng):
    """Its start rule can end with or without EOF, and has much ambiguity."""

    def alternative(callees):
        atoms = ["A", "A", "B", "(A | B)", *callees, *callees]
        items = [
            rng.choice(atoms) + rng.choice(8 * [""] + ["?", "??", "*"])
            for _ in range(rng.randint(1, 2))
        ]
        endings = [*4 * [""], "EOF", "EOF", "EOF?", "EOF??", "(B | EOF)", "(A EOF)?"]
        return " ".join([*items, rng.choice(endings)])

    lines = ["grammar G;"]
    for name, callees in {"s": "tuv", "t": "uv", "u": "v", "v": ""}.items():
        options = (
            f"{alternative(callees)} # {name.upper()}{n}"
            for n in range(rng.randint(1, 3))
        )
        lines.append(f"{name}: {' | '.join(options)};")
    return "\n".join([*lines, "A: 'a'; B: 'b';"])


def test_random_start_rules_without_eof_agree_or_get_a_warning(both):
    texts = ["".join(t) for n in range(5) for t in itertools.product("ab", repeat=n)]
    compared = 0
    for seed in range(COUNT):
        grammar = random_open_ended_parser(random.Random(seed))
        try:
            pair = both(grammar)
        except Refused:
            continue
        told = read_file(pair.path, settings=Settings(start=("s",))).diagnostics
        if not any("with or without EOF" in each.message for each in told):
            # ANTLR may stop early where llgen finds a parse of the whole text.
            compared += pair.agree(filter(pair.theirs, texts), [pair.module])
    assert compared > COUNT
