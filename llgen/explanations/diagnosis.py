"""Spends the budgets of search on finding the best sentence for each cause."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import NamedTuple

from llgen.analysis.choices import Branch, Conflict, Obstacle
from llgen.analysis.conflicts import branches_at, taken
from llgen.analysis.productions import Production
from llgen.counterexamples.ambiguity import Allowed, deepest_counterexample
from llgen.counterexamples.conflict_sites import is_climbing
from llgen.counterexamples.counterexample import (
    Counterexample,
    Site,
    shortest_counterexample,
)
from llgen.explanations.grammar_view import GrammarView
from llgen.explanations.grouping import (
    ConflictGroup,
    code_of,
    group_conflicts,
    hidden_parts,
    other_pairs,
)
from llgen.grammar.budget import Budget
from llgen.grammar.codes import Code
from llgen.grammar.limits import (
    ALL_CONFLICTS_STEPS,
    AMBIGUITY_STEPS,
    CONFLICT_STEPS,
    EXAMPLE_STEPS,
    MAX_EXPLAINED,
    MAX_SITES,
)
from llgen.grammar.model import Rule, Terminal, walk


@dataclass
class Diagnosis:
    """A cause with its counterexamples.

    `deepest` is an ambiguous sentence, or shows the branches agreeing for k tokens.
    `related` are other choices that suffer from the same mistake.
    """

    group: ConflictGroup
    shortest: Counterexample | None
    deepest: Counterexample | None = None
    related: list[ConflictGroup] = field(default_factory=list)

    @property
    def ambiguous(self) -> bool:
        return self.deepest is not None and self.deepest.ambiguous

    @property
    def conflicts(self) -> list[Conflict]:
        return [c for group in (self.group, *self.related) for c in group.conflicts]

    @property
    def is_proven(self) -> bool:
        """Whether some input has two trees, by an example or by factoring."""
        return self.ambiguous or Obstacle.TWO_TREES in self.group.obstacles

    @property
    def example(self) -> Counterexample | None:
        return self.deepest if self.ambiguous else self.shortest


class Ambiguities(NamedTuple):
    """What the search for two trees has `proven`, and what it has left `unsearched`."""

    proven: list[Diagnosis]
    unsearched: list[ConflictGroup]


def diagnose(
    view: GrammarView, groups: Sequence[ConflictGroup], *, decisive: bool = False
) -> list[Diagnosis]:
    """A `decisive` search gives a verdict, so it gets the same steps for every group."""
    view.sites.budget.steps = EXAMPLE_STEPS
    diagnoses: dict[Hashable, Diagnosis] = {}
    for index, group in enumerate(groups):
        view.sites.budget.steps = max(
            view.sites.budget.steps, CONFLICT_STEPS * decisive
        )
        example = _shortest(view, group)
        origin = example and not view.options.strict and _origin(group, example)
        if origin in diagnoses:
            diagnoses[origin].related.append(group)
        else:
            diagnoses[origin or (index,)] = Diagnosis(group, example)
    view.sites.budget.steps = EXAMPLE_STEPS
    left = ALL_CONFLICTS_STEPS
    for index, diagnosis in enumerate(diagnoses.values()):
        # Most searches end early, so each may take more than an equal share.
        share = min(CONFLICT_STEPS, left, 2 * left // (len(diagnoses) - index))
        view.sites.budget.steps = max(
            view.sites.budget.steps, CONFLICT_STEPS * decisive
        )
        left -= _search(view, diagnosis, AMBIGUITY_STEPS if decisive else share)
    return list(diagnoses.values())


def proven_ambiguities(
    view: GrammarView,
    ties: Sequence[Conflict],
    is_enough: Callable[[list[Diagnosis]], bool],
) -> Ambiguities:
    """Past one batch, the search ends as soon as what is proven `is_enough`."""
    proven: list[Diagnosis] = []
    groups = group_conflicts(view, ties)
    searched = 0
    while groups and not (searched >= MAX_EXPLAINED and is_enough(proven)):
        batch, groups = groups[:MAX_EXPLAINED], groups[MAX_EXPLAINED:]
        found = diagnose(view, batch, decisive=True)
        searched += len(found)
        proven += [each for each in found if each.is_proven]
        groups += [g for each in found if not each.is_proven for g in each.related]
    return Ambiguities(proven, groups)


def _shortest(view: GrammarView, group: ConflictGroup) -> Counterexample | None:
    sites = group.sites[:MAX_SITES]
    if group.cycle:
        sites = list(
            filter(None, map(view.sites.alone, recursive_branches(view, group)))
        )
    found = filter(None, map(shortest_counterexample, sites[:MAX_SITES]))
    return min(
        found, key=lambda counterexample: len(counterexample.shorter), default=None
    )


def recursive_branches(view: GrammarView, group: ConflictGroup) -> list[Branch]:
    """The left-recursive alternatives of a cycle, those that were objected to first."""
    assert group.cycle is not None
    named = [replace(w, resumed=False) for c in group.conflicts for w in c.branches]
    branches = [
        branch for rule in group.cycle.rules for branch in branches_at(rule, rule)
    ]
    return [
        branch
        for branch in dict.fromkeys(named + branches)
        if isinstance(branch.point, Rule) and taken(branch) in group.cycle.parts
    ]


def _origin(group: ConflictGroup, example: Counterexample) -> Hashable:
    """The uses, in other rules, that let a token follow a choice which can take it.

    A missing separator, or an operand that ends in a whole expression, clashes with
    every level of operators below it; those conflicts have the same origin.
    """
    site = example.site
    if group.cycle or site.distant or code_of(site) is not Code.FIRST_FOLLOW:
        return None
    provider = example.provider()
    return provider is not None and tuple(
        (branch, use.at)
        for index, use in enumerate(example.context[: provider + 1])
        if (branch := use.production.branch)
        and branch.rule is not site.branches[0].rule
        and (index == provider or site.deriver.before([use]))
    )


def _search(view: GrammarView, diagnosis: Diagnosis, steps: int) -> int:
    """Improves the counterexamples, and says how many steps that took."""
    if diagnosis.shortest and diagnosis.shortest.ambiguous:
        diagnosis.deepest = diagnosis.shortest
        # Even so, precedence may resolve that sentence, or the clash may lie further on.
        if not (view.ranked or diagnosis.shortest.site.distant):
            return 0
    sites = list(islice(_candidates(view, diagnosis), MAX_SITES)) if steps > 0 else []
    depth = 1 if view.options.strict else view.lookahead
    spent = 0
    for index, site in enumerate(sites):
        share = (steps - spent) // min(2, len(sites) - index)
        budget = Budget(share)
        found = deepest_counterexample(site, depth, budget, _unranked(view, site))
        spent += share - budget.steps
        if found and found.ambiguous:
            diagnosis.deepest = found
            break
        if diagnosis.shortest and site == diagnosis.shortest.site:
            diagnosis.deepest = diagnosis.deepest or found
    return spent


def _candidates(view: GrammarView, diagnosis: Diagnosis) -> Iterator[Site]:
    group = diagnosis.group
    first = [diagnosis.shortest.site] if diagnosis.shortest and not group.cycle else []
    yield from dict.fromkeys(first + group.sites)
    if group.cycle:
        hidden = set(hidden_parts(view, group.cycle))
        for conflict in view.as_written if hidden else ():
            if conflict.branches[0].point in hidden:
                yield from filter(
                    None, [view.sites.at_start(conflict.branches, conflict.tokens)]
                )
        yield from view.sites.climbing(group.cycle.rules)
    elif view.options.strict:
        yield from other_pairs(view, group.conflicts[:MAX_SITES])


def _unranked(view: GrammarView, site: Site) -> Allowed:
    """Keeps the search away from pairs of operators that precedence does resolve."""
    resolved = view.ranked.issuperset(view.tokens(site.tokens))
    resolved = (
        resolved and not view.options.strict and any(map(is_climbing, site.branches))
    )

    def allowed(production: Production) -> bool:
        branch = production.branch
        if not (resolved and branch and branch.point is site.branches[0].rule):
            return True
        if branch.index is None or branch.rule.alternatives[branch.index].precedence:
            return False
        parts = walk(branch.rule.alternatives[branch.index].body)
        return not any(isinstance(p, Terminal) and p.name in view.ranked for p in parts)

    return allowed
