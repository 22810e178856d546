"""Finds the two productions at which the branches of a conflict part."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import combinations, islice
from os.path import commonprefix

from llgen.analysis.bnf import expand
from llgen.analysis.choices import Branch, Conflict
from llgen.analysis.conflicts import branches_at, taken
from llgen.analysis.productions import NEVER, Production, Productions
from llgen.analysis.sets import Sets, TokenSet
from llgen.counterexamples.counterexample import Site
from llgen.counterexamples.derivations import Deriver, augmented
from llgen.counterexamples.left_corner import left_corner_form
from llgen.grammar.budget import Budget
from llgen.grammar.derivability import Part, Structure
from llgen.grammar.graphs import union
from llgen.grammar.limits import MAX_EXPANSIONS, MAX_PATHS
from llgen.grammar.model import Grammar, Rule


class Sites:
    """The grammar in its two searchable forms. Tables are built on first use."""

    def __init__(
        self,
        grammar: Grammar,
        sets: Sets,
        inside: Structure,
        as_written: Sequence[Conflict],
    ) -> None:
        self.sets = sets
        self.budget = Budget(0)
        self._inside = inside
        self._as_written = as_written
        self._grammar = grammar

    @cached_property
    def _productions(self) -> Productions:
        return augmented(expand(self._grammar, exact=True))

    @cached_property
    def plain(self) -> Deriver:
        if self.cornered.grammar is self._productions:
            return self.cornered
        return Deriver(self._productions, self.sets.masks, self.budget)

    @cached_property
    def cornered(self) -> Deriver:
        form = left_corner_form(self._productions)
        return Deriver(form, self.sets.masks, self.budget)

    def mask(self, tokens: Iterable[str]) -> TokenSet:
        return union(self.sets.masks.get(name, 0) for name in tokens)

    def find(
        self, branches: tuple[Branch, Branch], tokens: Iterable[str]
    ) -> Site | None:
        """The branches' own site, or else that of the choice which leads to them both."""
        mask = self.mask(tokens) or -1
        one, other = map(_canonical, branches)
        if site := self._between(one, other, mask):
            return site
        # With groups in the left corner, the branches part at one of those.
        rules = [branch.rule for branch in (one, other) if is_climbing(branch)]
        if sites := list(self.climbing(rules)):
            site = max(
                sites,
                key=lambda f: (
                    bool(f.tokens & mask),
                    len({one, other} & {*f.branches}),
                ),
            )
            return _site(self.cornered, *site.sides, mask)
        for conflict in self._leading_to(one, other):
            if site := self._between(*conflict.branches, mask):
                return site
        # A left-recursive alternative is in no conflict as written with its siblings.
        for own, inner in ((one, other), (other, one)):
            near = self._ancestors(inner)
            for sibling in branches_at(own.rule, own.point):
                if taken(sibling) in near and (
                    site := self._between(own, sibling, mask)
                ):
                    return site
        return None

    def at_start(
        self, branches: tuple[Branch, Branch], tokens: Iterable[str]
    ) -> Site | None:
        """The site of a conflict as written, whose tokens come right at the choice."""
        return self._between(*branches, self.mask(tokens), share=False)

    def alone(self, branch: Branch) -> Site | None:
        """A site with the same branch on both sides, for an example that takes it."""
        for production in self.plain.taking.get(replace(branch, resumed=False), ()):
            return _site(self.plain, production, production, -1, share=False)
        return None

    def climbing(self, rules: Iterable[Rule]) -> Iterator[Site]:
        """The clashes that come up after one of these left-recursive rules is read."""
        deriver = self.cornered
        rules_of = deriver.grammar.rules
        heads = dict.fromkeys(h for r in rules for h in self._climbs.get(r, ()))
        pairs = (p for head in heads for p in combinations(rules_of[head], 2))
        for one, other in islice(pairs, MAX_PATHS):
            known = one.branch and other.branch
            if known and (site := _site(deriver, one, other, -1, share=False)):
                yield site

    @cached_property
    def _climbs(self) -> dict[Rule, list[str]]:
        heads: dict[Rule, list[str]] = {}
        for production in self.cornered.grammar.productions:
            if production.resumes and production.branch:
                heads.setdefault(production.branch.rule, []).append(production.head)
        return heads

    def _between(
        self, one: Branch, other: Branch, tokens: TokenSet, *, share: bool = True
    ) -> Site | None:
        if share and one == other:
            return None
        site = _nearest(self.cornered, one, other, tokens, share)
        return site or _nearest(self.plain, one, other, tokens, share)

    def _leading_to(self, one: Branch, other: Branch) -> list[Conflict]:
        """Conflicts as written whose branches lead to these two, the nearest first."""
        near = [self._ancestors(one), self._ancestors(other)]

        def distance(branches: Iterable[Branch]) -> int:
            return sum(
                0 if branch == goal else steps.get(taken(branch), MAX_EXPANSIONS)
                for branch, goal, steps in zip(
                    branches, (one, other), near, strict=True
                )
            )

        found = dict.fromkeys(
            conflict
            for key in (one, other, *near[0], *near[1])
            for conflict in self._conflicts_of.get(key, [])[:MAX_EXPANSIONS]
        )
        self.budget.affords(len(found))
        return sorted(
            found, key=lambda c: min(distance(c.branches), distance(c.branches[::-1]))
        )

    def _ancestors(self, branch: Branch) -> dict[Part | None, int]:
        steps: dict[Part | None, int] = {branch.point: 1}
        queue: list[Part] = [branch.point]
        for part in queue:
            for user in self._users.get(part, ()):
                if user not in steps and len(steps) < MAX_EXPANSIONS:
                    steps[user] = steps[part] + 1
                    queue.append(user)
        return steps

    @cached_property
    def _users(self) -> dict[Part, list[Part]]:
        users: dict[Part, list[Part]] = {}
        for part, inner in self._inside.items():
            for child in inner:
                users.setdefault(child, []).append(part)
        return users

    @cached_property
    def _conflicts_of(self) -> dict[Branch | Part | None, list[Conflict]]:
        index: dict[Branch | Part | None, list[Conflict]] = {}
        for conflict in self._as_written:
            for branch in conflict.branches:
                index.setdefault(branch, []).append(conflict)
                if body := taken(branch):
                    index.setdefault(body, []).append(conflict)
        return index


def is_climbing(branch: Branch) -> bool:
    """Whether the branch is taken after a left-recursive rule has been read."""
    return branch.resumed or (branch.index is None and isinstance(branch.point, Rule))


def _canonical(branch: Branch) -> Branch:
    return replace(branch, resumed=False) if branch.index is None else branch


def _nearest(
    deriver: Deriver, one: Branch, other: Branch, tokens: TokenSet, share: bool
) -> Site | None:
    """Of the copies of two branches, the pair that the shortest sentences reach."""
    others = {each.head: each for each in deriver.taking.get(other, ())}
    sites = [
        site
        for each in deriver.taking.get(one, ())
        if each.head in others
        and (site := _site(deriver, each, others[each.head], tokens, share=share))
    ]
    return min(sites, key=lambda f: (f.distant, deriver.around[f.head]), default=None)


def _site(
    deriver: Deriver,
    one: Production,
    other: Production,
    tokens: TokenSet,
    *,
    share: bool = True,
) -> Site | None:
    """Places the clash on `tokens`, as late as the shared symbols allow."""
    site = Site(deriver, (one, other), tokens)
    if deriver.around[site.head] == NEVER or not site.clash():
        return None
    shared = len(commonprefix(site.own_rests)) if share else 0
    for placed in (replace(site, shared=shared), site):
        if clash := placed.clash() & tokens:
            return replace(placed, tokens=clash)
    # If one side can end here, that is the clash to show, whatever came of it later.
    if any(site.can_end):
        return replace(site, tokens=site.clash())
    return replace(site, distant=True)
