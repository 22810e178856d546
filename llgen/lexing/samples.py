"""Examples of tokens, for messages and `llgen sample`."""

import random
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property

from llgen.grammar import intervals
from llgen.grammar.budget import Budget, OverBudget
from llgen.grammar.model import Grammar
from llgen.lexing.kinds import Kinds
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


class Sampler:
    """Finds text that scans as a given token. It does no work until it is asked."""

    def __init__(self, grammar: Grammar, kinds: Kinds) -> None:
        self.grammar = grammar
        self._kinds = kinds
        self._shortest: dict[str, str | None] = {}
        self._by_initial: dict[str, list[TokenPattern]] = {}

    def text(self, name: str, rng: random.Random | None = None) -> str | None:
        """A random text, or without `rng` a short and readable one. None if none is found.

        For `NAME: /[a-z]+/` that is `a`, or `b` if "a" is a keyword.
        """
        mask = self._kinds.masks.get(name, 0)
        if rng is None and name in self._shortest:
            return self._shortest[name]
        own = [pattern for pattern in self._kinds.patterns if mask >> pattern.kind & 1]
        if rng:
            fitting = (text for text in _draws(own, rng) if self._scans_as(text, name))
            return next(fitting, None) or self.text(name)
        # Under %contextual a token that never wins against all may yet win in its place.
        for alone in (False, True)[: 1 + self.grammar.contextual]:
            found = filter(
                None, (self._search(pattern, name, alone) for pattern in own)
            )
            if text := min(found, key=_plainness, default=None):
                break
        return self._shortest.setdefault(name, text)

    @cached_property
    def _overlaps(self) -> Overlaps:
        return Overlaps(self._kinds.patterns)

    def _search(self, pattern: TokenPattern, name: str, alone: bool) -> str | None:
        texts = self._candidates(pattern, alone)
        return next((text for text in texts if self._scans_as(text, name, alone)), None)

    def _candidates(self, pattern: TokenPattern, alone: bool) -> Iterator[str]:
        """Texts that it matches; unless `alone`, also those that tell it from the others."""
        if pattern.literal:
            yield pattern.literal.text
        others = [
            p
            for p in self._kinds.patterns
            if p.kind != pattern.kind and self._overlaps.start_alike(p, pattern)
            if pattern.token.modes[0] in p.token.modes
        ]
        # With a budget of its own, the answer does not depend on earlier questions.
        for patterns in ([pattern], [pattern, *others])[: 1 if alone else 2]:
            with suppress(OverBudget):
                texts = Overlaps(patterns).texts(patterns, for_first=True)
                yield from (text for scores, text in texts if scores[0] == WHOLE)
        yield from sorted(_draws([pattern], random.Random(0)), key=_plainness)

    def _scans_as(self, text: str, name: str, alone: bool = False) -> bool:
        """Whether the first pattern to match all the text is one of the token's."""
        mask, mode = self._kinds.masks[name], self.grammar.token[name].modes[0]
        if (first := text[:1] or "\0") not in self._by_initial:
            patterns = self._kinds.patterns
            self._by_initial[first] = [p for p in patterns if p.can_start(first)]
        with suppress(OverBudget):
            for pattern in self._by_initial[first]:
                own = bool(mask >> pattern.kind & 1)
                is_tried = mode in pattern.token.modes and (own or not alone)
                if is_tried and self._matches(pattern, text):
                    return own
        return False

    def _matches(self, pattern: TokenPattern, text: str) -> bool:
        score = self._overlaps.score(pattern, text)
        is_sure = pattern.automaton or pattern.nfa.is_exact
        if is_sure or (pattern.exhaustive and score == NO_MATCH):
            return score == WHOLE
        if may_be_slow(pattern.nfa, text):
            raise OverBudget
        found = (re.fullmatch if pattern.exhaustive else re.match)(pattern.source, text)
        return found is not None and found.end() == len(text)


def random_match(node: Node, rng: random.Random) -> str:
    """A text that a node matches, lookarounds aside. May raise OverBudget."""
    return _draw(node, rng, {}, Budget(_MAX_STEPS))


def _draws(patterns: list[TokenPattern], rng: random.Random) -> Iterator[str]:
    for _ in range(_TRIES if patterns else 0):
        with suppress(OverBudget):
            yield random_match(rng.choice(patterns).node, rng)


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
            most = least + 3 if most is None else min(most, least + 3)
            count = rng.randint(least, most)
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
