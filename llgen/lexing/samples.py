"""Text that scans as a given token."""

import random
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache

from llgen.grammar import intervals
from llgen.grammar.budget import Budget, OverBudget
from llgen.grammar.model import Grammar
from llgen.lexing.forms import Form
from llgen.lexing.kinds import number_kinds
from llgen.lexing.overlaps import Overlaps
from llgen.lexing.scoring import NO_MATCH, WHOLE
from llgen.regex.automata import plainest
from llgen.regex.backtracking import may_be_slow
from llgen.regex.regexes import (
    Anchor,
    Atom,
    Chain,
    Conditional,
    Group,
    Look,
    Loop,
    Nest,
    Node,
    Options,
    Reference,
)

_TRIES = 40
_MAX_STEPS = 5_000
_SAFE_LENGTH = 16  # even exponential backtracking is quick on so short a text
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
        self._arena = Overlaps(self._kinds.forms)
        self._plainest: dict[str, str | None] = {}
        self._by_initial: dict[str, list[Form]] = {}

    def plainest(self, name: str) -> str | None:
        if name not in self._plainest:
            self._plainest[name] = self._search(name)
        return self._plainest[name]

    def drawn(self, name: str, rng: random.Random) -> str | None:
        texts = self._draws(self._forms(name), rng)
        return next((text for text in texts if self._scans_as(text, name)), None)

    def _forms(self, name: str) -> list[Form]:
        mask = self._kinds.masks.get(name, 0)
        return [form for form in self._kinds.forms if mask >> form.kind & 1]

    def _search(self, name: str) -> str | None:
        forms = self._forms(name)
        # Under %contextual a token that never wins against all may yet win in its place.
        for alone in (False, True) if self._contextual else (False,):
            found = []
            for form in forms:
                texts = self._candidates(form, name, alone)
                fitting = (t for t in texts if self._scans_as(t, name, alone))
                found.append(next(fitting, ""))
            if any(found):
                return min(filter(None, found), key=_plainness)
        return None

    def _candidates(self, form: Form, name: str, alone: bool) -> Iterator[str]:
        if form.literal:
            yield form.literal.text
        mask = self._arena.alphabet.mask
        rivals = [
            other
            for other in self._kinds.forms
            if other.kind != form.kind and mask(other.initials) & mask(form.initials)
            if form.token.modes[0] in other.token.modes
        ]
        # An arena of its own, so that the answer does not depend on earlier questions.
        for forms in ([form], [form, *rivals])[: 1 if alone else 2]:
            with suppress(OverBudget):
                texts = Overlaps(forms).texts(forms, for_first=True)
                yield from (text for scores, text in texts if scores[0] == WHOLE)
        yield from sorted(self._draws([form], random.Random(0)), key=_plainness)

    def _draws(self, forms: list[Form], rng: random.Random) -> Iterator[str]:
        for _ in range(_TRIES if forms else 0):
            with suppress(OverBudget):
                yield random_match(rng.choice(forms).node, rng)

    def _scans_as(self, text: str, name: str, alone: bool = False) -> bool:
        mask, mode = self._kinds.masks[name], self._tokens[name].modes[0]
        initial = text[:1] or "\0"
        if initial not in self._by_initial:
            self._by_initial[initial] = [
                f for f in self._kinds.forms if intervals.contains(f.initials, initial)
            ]
        with suppress(OverBudget):
            for form in self._by_initial[initial]:
                own = bool(mask >> form.kind & 1)
                is_tried = mode in form.token.modes and (own or not alone)
                if is_tried and self._matches(form, text):
                    return own
        return False

    def _matches(self, form: Form, text: str) -> bool:
        if form.automaton:
            return form.automaton.matches(text)
        machine = self._arena.machine(form)
        score = self._arena.score(form, text)
        if machine.exact or (form.exhaustive and score == NO_MATCH):
            return score == WHOLE
        if len(text) > _SAFE_LENGTH and may_be_slow(machine):
            raise OverBudget
        found = (re.fullmatch if form.exhaustive else re.match)(form.source, text)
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
        case Chain(parts):
            return "".join([_draw(part, rng, groups, budget) for part in parts])
        case Options(parts):
            return _draw(rng.choice(parts), rng, groups, budget)
        case Loop(body, least, most):
            count = rng.randint(
                least, least + 3 if most is None else min(most, least + 3)
            )
            return "".join([_draw(body, rng, groups, budget) for _ in range(count)])
        case Group(body, name):
            text = groups[name or ""] = _draw(body, rng, groups, budget)
            return text
        case Reference(name=name):
            return groups.get(name, "")
        case Conditional(parts, name):
            return _draw(parts[name not in groups], rng, groups, budget)
        case Nest(Chain(parts)):  # with nothing between the brackets
            shortest = (p for p in parts if not (isinstance(p, Loop) and not p.least))
            return "".join([_draw(part, rng, groups, budget) for part in shortest])
        case Look() | Anchor() | Nest():
            return ""


def _character(chars: intervals.Ranges, rng: random.Random) -> str:
    for liked in (_TIDY, _PRINTABLE)[rng.random() < 0.2 :]:
        points = [p for low, high in liked for p in range(low, high + 1)]
        if fitting := [chr(p) for p in points if intervals.contains(chars, chr(p))]:
            return rng.choice(fitting)
    return plainest(chars) if chars else ""
