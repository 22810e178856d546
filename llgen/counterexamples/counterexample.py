"""Sentences that show a conflict: one for each branch, alike up to the clash."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from llgen.analysis.choices import Branch
from llgen.analysis.productions import MAX_LENGTH, Body, Production, Productions, Use
from llgen.analysis.sets import TokenSet
from llgen.counterexamples.derivations import ROOT, Deriver, Steps, after
from llgen.grammar.budget import OverBudget


@dataclass(frozen=True, slots=True)
class Site:
    """Two productions of one symbol, which clash on `tokens`.

    The clash comes after `shared` symbols that both begin with or, if it is `distant`,
    somewhere further on.
    """

    deriver: Deriver
    sides: tuple[Production, Production]
    tokens: TokenSet
    shared: int = 0
    distant: bool = False

    @property
    def head(self) -> str:
        return self.sides[0].head

    @property
    def branches(self) -> tuple[Branch, Branch]:
        one, other = (side.branch for side in self.sides)
        assert one is not None and other is not None
        return one, other

    @property
    def rests(self) -> list[Body]:
        """What comes after the shared symbols, on each side."""
        return [side.body[self.shared :] for side in self.sides]

    @property
    def own_rests(self) -> list[Body]:
        """The same as written, without what the left-corner form added."""
        return [p.body[self.shared : -1 if p.climbs else None] for p in self.sides]

    @property
    def can_end(self) -> list[bool]:
        """Whether each side can be complete after the shared symbols."""
        return [not self.deriver.total(rest) for rest in self.own_rests]

    def clash(self) -> TokenSet:
        """The tokens that both sides can take right after the shared symbols."""
        follow = self.deriver.follow[self.head]
        one, other = (self.deriver.ahead(rest, follow) for rest in self.rests)
        return one & other


@dataclass(frozen=True, slots=True)
class Reading:
    """A whole derivation, and its terminals up to and with the end of input.

    `site_end` is how many of those had been read when the site's side was complete.
    """

    steps: Steps
    symbols: Body
    site_end: int

    @property
    def words(self) -> Body:
        return self.symbols[:-1]


def _replay(grammar: Productions, steps: Steps, site_step: int) -> Reading:
    symbols: list[str] = []
    site_end = 0
    stack: list[str | None] = [ROOT]
    remaining = enumerate(steps)
    while stack:
        top = stack.pop()
        if top is None:
            site_end = len(symbols)
        elif top not in grammar.rules:
            symbols.append(top)
        else:
            index, production = next(remaining)
            end = len(stack) + production.climbs
            stack += reversed(production.body)
            if index == site_step:
                stack.insert(end, None)
    return Reading(steps, tuple(symbols), site_end)


@dataclass(frozen=True, slots=True)
class Counterexample:
    """A reading for each side of a site. `dot` terminals come before the clash.

    `context` is the uses, innermost first, that hold the side which ends sooner. The
    readings have `alike` terminals in common after the dot, counting the end of input.
    """

    site: Site
    readings: tuple[Reading, Reading]
    dot: int
    context: tuple[Use, ...]
    alike: int

    @property
    def ambiguous(self) -> bool:
        whole = self.dot + self.alike == len(self.readings[0].symbols)
        return whole and self.site.sides[0] != self.site.sides[1]

    @property
    def shorter(self) -> tuple[str, ...]:
        return min((reading.words for reading in self.readings), key=len)

    def ends(self, side: int) -> bool:
        """Whether this side of the site is complete when the clashing token comes."""
        return self.readings[side].site_end <= self.dot

    def provider(self) -> int | None:
        """Which use in the context puts the clashing token after the site."""
        deriver = self.site.deriver
        token = deriver.first[self.readings[0].symbols[self.dot]]
        for index, use in enumerate(self.context):
            if deriver.ahead(use.after) & token:
                return index
        return None


def counterexample(
    site: Site,
    contexts: Sequence[Sequence[Use]],
    onward: Sequence[Steps],
    read: int = 0,
) -> Counterexample:
    """Builds both readings from each side's context and its steps after the shared symbols.

    `read` is how many terminals of those steps come before the clash.
    """
    deriver = site.deriver
    shared = site.sides[0].body[: site.shared]
    prefix = deriver.finish(shared)
    readings = []
    for side, context, rest in zip(site.sides, contexts, onward, strict=True):
        down = deriver.descend(context)
        steps = (*down, side, *prefix, *rest)
        deriver.budget.spend(len(steps))
        readings.append(_replay(deriver.grammar, steps, len(down)))
    one, other = readings
    context = contexts[other.site_end < one.site_end]
    dot = deriver.before(context) + deriver.total(shared) + read
    alike = 0
    for a, b in zip(one.symbols[dot:], other.symbols[dot:], strict=False):
        if not deriver.first[a] & deriver.first[b]:
            break
        alike += 1
    return Counterexample(site, (one, other), dot, tuple(context), alike)


def shortest_counterexample(site: Site | None) -> Counterexample | None:
    """A shortest sentence in which either side could take the next token."""
    with suppress(OverBudget):
        if site and site.deriver.budget.steps > 0:
            return _shortest(site)
    return None


def _shortest(site: Site) -> Counterexample | None:
    deriver, rests = site.deriver, site.rests
    firsts = [deriver.ahead(rest) for rest in rests]
    tokens = site.clash() & (-1 if site.distant else site.tokens)
    # Each scene: the context, what comes before it, and the tokens that may come first.
    scenes: list[tuple[list[Use], Body, TokenSet]] = []
    for side in (0, 1):
        if inner := tokens & firsts[0] & firsts[1]:
            scenes.append((deriver.context(site.head), rests[side], inner))
        outer = tokens & deriver.follow[site.head]
        if outer and not deriver.total(rests[side]):
            if deriver.total(rests[1 - side]):
                outer &= firsts[1 - side]
            if outer and (context := deriver.context_before(site.head, outer)):
                scenes.append((context, (), outer))
    found = [
        (deriver.before(context) + opening.length, context, not rest, token & wanted)
        for context, rest, wanted in scenes
        if (opening := deriver.opening(rest + after(context), wanted))
        and (token := deriver.first[opening.token])
    ]
    if not found:
        return None
    length, context, ends, token = min(found, key=lambda each: each[0])
    token &= -token  # one kind, so that both sides take the very same token
    outside, onward = after(context), []
    for rest in rests:
        empty = ends and not deriver.total(rest)
        opening = deriver.opening(outside if empty else rest, token)
        if opening is None or max(length, opening.length) > MAX_LENGTH:
            return None
        if empty:
            onward.append(deriver.finish(rest) + opening.steps)
        else:
            onward.append(opening.steps + deriver.finish(outside))
    return counterexample(site, (context, context), onward)
