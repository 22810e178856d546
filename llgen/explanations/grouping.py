"""Gathers conflicts by their cause, so that one mistake is reported once."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations

from llgen.analysis.choices import Branch, Conflict, Obstacle
from llgen.analysis.conflicts import taken
from llgen.analysis.left_recursion import RecursionCycle
from llgen.counterexamples.conflict_sites import is_climbing
from llgen.counterexamples.counterexample import Site
from llgen.explanations.grammar_view import GrammarView
from llgen.grammar.codes import Code
from llgen.grammar.derivability import Part
from llgen.grammar.graphs import reachable

RECURSIVE = (Obstacle.LEFT_RECURSION, Obstacle.HIDDEN_CODE)


@dataclass
class ConflictGroup:
    """The conflicts at one choice or, if there is a `cycle`, of that left recursion.

    `sites` are the places where the conflicts can be shown.
    """

    cycle: RecursionCycle | None
    conflicts: list[Conflict] = field(default_factory=list)
    sites: list[Site] = field(default_factory=list)

    @property
    def obstacles(self) -> set[Obstacle]:
        return {conflict.obstacle for conflict in self.conflicts}


def group_conflicts(
    view: GrammarView, standing: Sequence[Conflict]
) -> list[ConflictGroup]:
    conflicts = _without_repeats(standing)
    groups: dict[Hashable, ConflictGroup] = {}
    others = []
    for conflict in conflicts:
        if cycle := _recursion_behind(view, conflict):
            groups.setdefault(cycle, ConflictGroup(cycle)).conflicts.append(conflict)
        else:
            others.append(conflict)
    hidden = {
        part: group
        for group in groups.values()
        if group.cycle
        for part in hidden_parts(view, group.cycle)
    }
    for conflict in others:
        find = view.sites.at_start if view.options.strict else view.sites.find
        site = find(conflict.branches, conflict.tokens)
        if site and site.distant and conflict.obstacle is Obstacle.BUDGET:
            # Where factoring happened to give up says nothing about the grammar.
            site = replace(site, tokens=site.clash(), distant=False)
        branches = site.branches if site else conflict.branches
        cycle = view.cycle_at(branches[0]) or view.cycle_at(branches[1])
        if cycle and (cycle in groups or not site):
            group = groups.setdefault(cycle, ConflictGroup(cycle))
        elif branches[0].point in hidden and (
            not site or code_of(site) is Code.FIRST_FOLLOW
        ):
            group = hidden[branches[0].point]
        else:
            key = cycle if any(map(is_climbing, branches)) else None
            group = groups.setdefault(
                (key, None if key else branches[0].point), ConflictGroup(None)
            )
        group.conflicts.append(conflict)
        group.sites += [site] if site else []
    return list(groups.values())


def code_of(site: Site) -> Code:
    """The textbook's name for a clash right after the site's shared symbols."""
    deriver = site.deriver
    rests = site.own_rests
    tokens = site.clash() if site.distant else site.tokens
    both_begin = deriver.ahead(rests[0]) & deriver.ahead(rests[1]) & tokens
    if not all(site.can_end):
        return Code.FIRST_FIRST if both_begin else Code.FIRST_FOLLOW
    return Code.FIRST_FIRST if site.shared else Code.EMPTY_ALTERNATIVES


def hidden_parts(view: GrammarView, cycle: RecursionCycle) -> list[Part]:
    """The nullable parts behind which the recursion hides. Their conflicts are its."""
    roots: list[Part] = [
        item for items in cycle.nullable_prefixes.values() for item in items
    ]
    nullable = view.sets.nullable
    return reachable(roots, lambda p: [c for c in view.inside[p] if c in nullable])


def other_pairs(view: GrammarView, conflicts: Sequence[Conflict]) -> Iterable[Site]:
    """Forks between branches that each clash with a third on the same tokens."""
    for one, other in combinations(conflicts, 2):
        tokens = [token for token in one.tokens if token in other.tokens]
        if (
            tokens
            and one.branches[0] == other.branches[0]
            and one.branches[1] != other.branches[1]
        ):
            branches = (one.branches[1], other.branches[1])
            if site := view.sites.at_start(branches, tokens):
                yield site


def _without_repeats(conflicts: Sequence[Conflict]) -> list[Conflict]:
    """One conflict for each pair of branches, the earlier branch first."""
    tokens: dict[tuple[tuple[Branch, Branch], Obstacle], dict[str, None]] = {}
    for conflict in conflicts:
        one, other = sorted(conflict.branches, key=position)
        key = ((one, other), conflict.obstacle)
        tokens.setdefault(key, {}).update(dict.fromkeys(conflict.tokens))
    found = [
        Conflict(branches, tuple(names), why)
        for (branches, why), names in tokens.items()
    ]
    return sorted(found, key=lambda conflict: tuple(map(position, conflict.branches)))


def position(branch: Branch) -> tuple[bool, int]:
    """Sorts branches as they are written, and stopping last."""
    return branch.index is None, (taken(branch) or branch.point).span.start


def _recursion_behind(view: GrammarView, conflict: Conflict) -> RecursionCycle | None:
    for branch in conflict.branches:
        cycle = view.cycle_at(branch)
        if cycle and (conflict.obstacle in RECURSIVE or cycle.nullable_prefixes):
            return cycle
    if conflict.obstacle in RECURSIVE:
        return view.sets.cycle_of.get(conflict.branches[0].rule)
    return None
