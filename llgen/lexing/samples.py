"""Text that scans as a given token."""

import random
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache

from llgen.grammar import intervals
from llgen.grammar.budget import Budget, OverBudget
from llgen.grammar.model import Grammar
from llgen.lexing.kinds import number_kinds
from llgen.lexing.overlaps import Overlaps
from llgen.lexing.token_pattern import TokenPattern
from llgen.regex.alphabet import readable
from llgen.regex.backtracking import may_be_slow
from llgen.regex.regexes import (
    Alternation,
    Anchor,
    Atom,
    Backreference,
    Concat,
    Conditional,
    Group,
    Lookaround,
    Loop,
    Nest,
    Node,
)
from llgen.regex.subsets import NO_MATCH, WHOLE

_TRIES = 40
_MAX_STEPS = 5_000
_TIDY = intervals.union([(ord("0"), ord("9")), (ord("a"), ord("z"))])
_PRINTABLE = ((ord(" "), ord("~")),)


def sample_text(grammar: Grammar, name: str, rng: random.Random | None) -> str | None:
    """Text that scans as the token, if any is found; without `rng`, the plainest."""
    sampler = _sampler(grammar)
    return (rng and sampler.drawn(name, rng)) or sampler.plainest(name)


def random_match(node: Node, rng: random.Random) -> str:
    """A text that a node matches, lookarounds aside. May be OverBudget."""
    return _draw(node, rng, {}, Budget(_MAX_STEPS))


@lru_cache(maxsize=4)
def _sampler(grammar: Grammar) -> "_Sampler":
    return _Sampler(grammar)


class _Sampler:
    def __init__(self, grammar: Grammar) -> None:
        self._contextual = grammar.contextual
        self._tokens = grammar.token
        self._kinds = number_kinds(grammar)
        self._arena = Overlaps(self._kinds.patterns)
        self._plainest: dict[str, str | None] = {}
        self._by_initial: dict[str, list[TokenPattern]] = {}

    def plainest(self, name: str) -> str | None:
        if name not in self._plainest:
            self._plainest[name] = self._search(name)
        return self._plainest[name]

    def drawn(self, name: str, rng: random.Random) -> str | None:
        texts = self._draws(self._patterns(name), rng)
        return next((text for text in texts if self._scans_as(text, name)), None)

    def _patterns(self, name: str) -> list[TokenPattern]:
        mask = self._kinds.masks.get(name, 0)
        return [p for p in self._kinds.patterns if mask >> p.kind & 1]

    def _search(self, name: str) -> str | None:
        patterns = self._patterns(name)
        # Under %contextual a token that never wins against all may yet win in its place.
        for alone in (False, True) if self._contextual else (False,):
            found = []
            for pattern in patterns:
                texts = self._candidates(pattern, name, alone)
                fitting = (t for t in texts if self._scans_as(t, name, alone))
                found.append(next(fitting, ""))
            if any(found):
                return min(filter(None, found), key=_plainness)
        return None

    def _candidates(
        self, pattern: TokenPattern, name: str, alone: bool
    ) -> Iterator[str]:
        if pattern.literal:
            yield pattern.literal.text
        mask = self._arena.alphabet.mask
        overlapping = [
            other
            for other in self._kinds.patterns
            if other.kind != pattern.kind
            and mask(other.initials) & mask(pattern.initials)
            if pattern.token.modes[0] in other.token.modes
        ]
        # An arena of its own, so that the answer does not depend on earlier questions.
        for patterns in ([pattern], [pattern, *overlapping])[: 1 if alone else 2]:
            with suppress(OverBudget):
                texts = Overlaps(patterns).texts(patterns, for_first=True)
                yield from (text for scores, text in texts if scores[0] == WHOLE)
        yield from sorted(self._draws([pattern], random.Random(0)), key=_plainness)

    def _draws(self, patterns: list[TokenPattern], rng: random.Random) -> Iterator[str]:
        for _ in range(_TRIES if patterns else 0):
            with suppress(OverBudget):
                yield random_match(rng.choice(patterns).node, rng)

    def _scans_as(self, text: str, name: str, alone: bool = False) -> bool:
        mask, mode = self._kinds.masks[name], self._tokens[name].modes[0]
        initial = text[:1] or "\0"
        if initial not in self._by_initial:
            self._by_initial[initial] = [
                p
                for p in self._kinds.patterns
                if intervals.contains(p.initials, initial)
            ]
        with suppress(OverBudget):
            for pattern in self._by_initial[initial]:
                own = bool(mask >> pattern.kind & 1)
                is_tried = mode in pattern.token.modes and (own or not alone)
                if is_tried and self._matches(pattern, text):
                    return own
        return False

    def _matches(self, pattern: TokenPattern, text: str) -> bool:
        score = self._arena.score(pattern, text)
        is_sure = pattern.automaton or pattern.nfa.is_exact
        if is_sure or (pattern.exhaustive and score == NO_MATCH):
            return score == WHOLE
        if may_be_slow(pattern.nfa, text):
            raise OverBudget
        found = (re.fullmatch if pattern.exhaustive else re.match)(pattern.source, text)
        return found is not None and found.end() == len(text)


def _plainness(text: str) -> tuple[int, bool, bool]:
    return len(text), not text.isprintable(), not text.isalnum()


def _draw(
    node: Node, rng: random.Random, groups: dict[str, str], budget: Budget
) -> str:
    budget.spend(1)
    match node:
        case Atom(chars):
            return _character(chars, rng)
        case Concat(parts):
            return "".join([_draw(part, rng, groups, budget) for part in parts])
        case Alternation(parts):
            return _draw(rng.choice(parts), rng, groups, budget)
        case Loop(body, least, most):
            count = rng.randint(
                least, least + 3 if most is None else min(most, least + 3)
            )
            return "".join([_draw(body, rng, groups, budget) for _ in range(count)])
        case Group(body, name):
            text = groups[name or ""] = _draw(body, rng, groups, budget)
            return text
        case Backreference(name=name):
            return groups.get(name, "")
        case Conditional(parts, name):
            return _draw(parts[name not in groups], rng, groups, budget)
        case Nest(Concat(parts)):  # with nothing between the brackets
            shortest = (p for p in parts if not (isinstance(p, Loop) and not p.least))
            return "".join([_draw(part, rng, groups, budget) for part in shortest])
        case Lookaround() | Anchor() | Nest():
            return ""


def _character(chars: intervals.Ranges, rng: random.Random) -> str:
    for liked in (_TIDY, _PRINTABLE)[rng.random() < 0.2 :]:
        points = [p for low, high in liked for p in range(low, high + 1)]
        if fitting := [chr(p) for p in points if intervals.contains(chars, chr(p))]:
            return rng.choice(fitting)
    return readable(chars) if chars else ""
