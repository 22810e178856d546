"""Small edits of a .llg grammar, and what each does to the generated module."""

import ast
import difflib
import random
from collections.abc import Iterator
from dataclasses import dataclass

import llgen
from llgen.analysis.sets import compute_sets
from llgen.codegen.identifiers import identifier
from llgen.grammar.model import Grammar, Origin, callees
from llgen.lexing.lexicon import read_lexicon
from llgen.notations import read_text

KINDS = ("keyword", "alternative", "rule")


@dataclass(frozen=True)
class Change:
    """`lines` counts those added and those removed. `methods` are the changed ones."""

    kind: str
    rule: str
    lines: int
    methods: dict[str, tuple[str, str]]  # by name: the text before and after
    unexplained: list[str]  # those whose rule, lookahead and calls are as they were


def edited(text: str, kind: str, rng: random.Random) -> tuple[str, str]:
    """A grammar with one more alternative somewhere, and the rule that has got it.

    That is a new keyword, or a literal and a rule that the grammar has, or a new rule.
    """
    grammar = read_text(text, notation="llg")
    rule = rng.choice([rule for rule in grammar.rules if rule.alternatives[1:]])
    at = rng.choice(rule.alternatives).span.start
    literals = [t.name for t in grammar.tokens if t.origin is Origin.INLINE]
    literal = rng.choice([name for name in literals if name[0] == '"'])
    keyword, other = '"novel"' + "i" * literal.endswith("i"), rng.choice(grammar.rules)
    new = {"keyword": keyword, "alternative": f"{literal} {other.name}"}.get(kind)
    added = "" if new else f"\nnovelty: {keyword} {other.name} {literal}\n"
    return f"{text[:at]}{new or 'novelty'} | {text[at:]}{added}", rule.name


def change(text: str, before: str, kind: str, seed: int) -> Change:
    """The first edit from a seed that leaves no conflict. `before` is the text's module."""
    rng = random.Random(seed)
    while True:
        new_text, rule = edited(text, kind, rng)
        try:
            after = llgen.generate(llgen.loads(new_text, notation="llg"))
        except llgen.GrammarError:
            continue
        break
    diff = difflib.unified_diff(before.split("\n"), after.split("\n"), n=0)
    lines = sum(line[0] in "+-" for line in list(diff)[2:])
    old, new = dict(_methods(before)), dict(_methods(after))
    methods = {n: (old[n], new[n]) for n in old if old[n] != new.get(n, old[n])}
    old_grammar, new_grammar = (read_text(t, notation="llg") for t in (text, new_text))
    texts = {each.name: each.text for each in old_grammar.rules}
    edited_rules = {r.name for r in new_grammar.rules if r.text != texts.get(r.name)}
    names = _affected(edited_rules, old_grammar, new_grammar)
    affected = {f"parse_{identifier(name)}" for name in names}
    return Change(kind, rule, lines, methods, sorted(methods.keys() - affected))


def _methods(module: str) -> Iterator[tuple[str, str]]:
    lines = module.split("\n")
    parser = next(s for s in ast.parse(module).body if isinstance(s, ast.ClassDef))
    for member in parser.body:
        if isinstance(member, ast.FunctionDef) and member.name.startswith("parse_"):
            yield member.name, "\n".join(lines[member.lineno - 1 : member.end_lineno])


def _affected(edited: set[str], old: Grammar, new: Grammar) -> set[str]:
    """The edited rules, and those whose lookahead or calls can differ.

    Its lookahead does if a rule's FOLLOW set has changed, or the FIRST set of a callee.
    A new caller counts too, since a method skips the tests that all its callers make.
    """
    before, after = _first_and_follow(old), _first_and_follow(new)
    begins_anew = {n for n in before if before[n][0] != after[n][0]} | edited
    old_calls, new_calls = (
        {(rule.name, callee) for rule in grammar.rules for callee in callees(rule)}
        for grammar in (old, new)
    )
    newly_called = {callee for _, callee in new_calls - old_calls}
    return {
        rule.name
        for rule in old.rules
        if rule.name in begins_anew | newly_called
        or before[rule.name][1] != after[rule.name][1]
        or not begins_anew.isdisjoint(callees(rule))
    }


def _first_and_follow(grammar: Grammar) -> dict[str, list[set[str]]]:
    vocabulary = read_lexicon(grammar).vocabulary
    sets = compute_sets(grammar, vocabulary.masks)
    return {
        rule.name: [
            {name for kind, name in enumerate(vocabulary.names) if mask >> kind & 1}
            for mask in (sets.first[rule], sets.follow[rule])
        ]
        for rule in grammar.rules
    }
