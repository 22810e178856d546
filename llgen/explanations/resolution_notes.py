"""Says briefly what llgen resolved, and how: one line for each choice."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field

from llgen.analysis.choices import Branch, Conflict, Resolution, Technique, is_ordered
from llgen.counterexamples.counterexample import Site, shortest_counterexample
from llgen.explanations.grammar_view import GrammarView
from llgen.explanations.grouping import position
from llgen.explanations.messages import (
    clash_of,
    example_note,
    headline,
    recursion_headline,
    span_of,
)
from llgen.grammar.codes import Code
from llgen.grammar.diagnostics import Diagnostic
from llgen.grammar.limits import EXAMPLE_STEPS
from llgen.grammar.model import TiePolicy
from llgen.grammar.wording import listed, terminals

_PHRASES = {
    Technique.LOOP: "a loop",
    Technique.PRECEDENCE: "precedence",
    Technique.FACTORING: "factoring",
    Technique.LOOKAHEAD: "{} of lookahead",
    Technique.CONTEXT: "{} of lookahead and the calling context",
    Technique.PREDICTION: "prediction at run time",
    Technique.GOING_ON: "%ordered",
    Technique.GREEDY: "%greedy",
    Technique.SHIFT: "precedence",
    Technique.REDUCE: "precedence",
    Technique.PREDICATE: "a predicate",
    Technique.SOFT_KEYWORD: "taking the soft keyword",
}


@dataclass
class _Choice:
    """One choice as written, with the most lookahead that each technique needed there."""

    conflict: Conflict | None = None
    first: Resolution | None = None
    technique: dict[Technique, int] = field(default_factory=dict)


def is_implied(view: GrammarView, resolution: Resolution) -> bool:
    grammar = view.grammar
    asked = grammar.greedy.issuperset(resolution.tokens)
    return (
        resolution.technique is Technique.GREEDY
        and grammar.implied_greedy
        and not asked
    )


def greedy_warnings(
    view: GrammarView, resolved: Sequence[Resolution]
) -> Iterator[tuple[Branch, Diagnostic]]:
    """A warning for each choice at which the notation made going on win."""
    view.sites.budget.steps = EXAMPLE_STEPS
    choices: dict[Hashable, list[Resolution]] = {}
    for resolution in resolved:
        if is_implied(view, resolution):
            choices.setdefault(resolution.branches[0].point, []).append(resolution)
    for resolutions in choices.values():
        branches = resolutions[0].branches
        tokens = list(dict.fromkeys(t for s in resolutions for t in s.tokens))
        site = view.sites.find(branches, tokens)
        counterexample = shortest_counterexample(site)
        message = f"{terminals(tokens, 'or')} can continue {view.name(branches[0].rule)} or follow it"
        span = span_of(branches[0])
        if site and not site.distant:
            clash = clash_of(view, site)
            span = clash.span
            if len(clash.tokens) == len(tokens):
                message = headline(view, clash, counterexample)
        shown = [example_note(view, counterexample)] if counterexample else []
        yield site.branches[0] if site else branches[0], Diagnostic(
            "warning",
            Code.FIRST_FOLLOW,
            message,
            span,
            (
                *shown,
                f"in {view.grammar.notation} grammars going on wins, so input that needs the parser to stop here is refused",
            ),
            f"if that is what you mean, say so: %greedy {' '.join(tokens)}",
            counterexample.shorter if counterexample else None,
        )


def resolution_notes(
    view: GrammarView, resolved: Sequence[Resolution], told: set[Hashable], whole: bool
) -> Iterator[Diagnostic]:
    """A note for each choice not yet `told` of. `whole` says that no conflict stands."""
    view.sites.budget.steps = EXAMPLE_STEPS
    choices: dict[Hashable, _Choice] = {}
    for conflict in view.as_written:
        choice = choices.setdefault(choice_key(view, conflict.branches), _Choice())
        choice.conflict = choice.conflict or conflict
    for resolution in dict.fromkeys(resolved):
        if is_implied(view, resolution):
            continue
        key = choice_key(view, resolution.branches)
        one, other = resolution.branches
        if one.point is not other.point and (
            site := view.sites.find(resolution.branches, resolution.tokens)
        ):
            key = choice_key(view, site.branches)
        choice = choices.setdefault(key, _Choice())
        choice.first = choice.first or resolution
        depth = max(resolution.depth, choice.technique.get(resolution.technique, 0))
        choice.technique[resolution.technique] = depth
    for key, choice in choices.items():
        if key not in told:
            yield _note(view, choice, whole)


def choice_key(view: GrammarView, branches: tuple[Branch, Branch]) -> Hashable:
    """All of a left recursion is one choice; its other alternatives are another."""
    return view.cycle_at(branches[0]) or view.cycle_at(branches[1]) or branches[0].point


def _note(view: GrammarView, choice: _Choice, whole: bool) -> Diagnostic:
    finding = choice.conflict or choice.first
    assert finding is not None
    branch = min(finding.branches, key=position)
    site: Site | None
    if cycle := view.cycle_at(branch):
        site = view.sites.alone(branch)
    elif choice.conflict:
        site = view.sites.at_start(finding.branches, finding.tokens)
    else:
        site = view.sites.find(finding.branches, finding.tokens)
    counterexample = shortest_counterexample(site)
    code, span = Code.FIRST_FIRST, span_of(branch)
    if cycle:
        code, what = Code.LEFT_RECURSION, recursion_headline(view, cycle, branch)
    elif site:
        clash = clash_of(view, site)
        code, span, what = clash.code, clash.span, headline(view, clash, counterexample)
    else:
        what = f"{view.name(branch.rule)} has two alternatives that take {terminals(finding.tokens, 'or')}"
    ties = choice.technique.pop(Technique.ORDER, 0)
    if ties:
        choice.technique[Technique.PREDICTION] = 1
    how = [
        _PHRASES[technique].format(f"{depth} token{'s' * (depth > 1)}")
        for technique in Technique
        if (depth := choice.technique.get(technique))
    ]
    if ties and is_ordered(view.grammar, finding.branches):
        how, ties = list(dict.fromkeys([*how, "%ordered"])), 0
    otherwise = (
        "Lark's choice" if view.grammar.tie_policy is TiePolicy.LALR else "rewriting"
    )
    outcome = f"resolved by {listed(dict.fromkeys(how or [otherwise]))}"
    if ties:
        outcome += "; if some input has two trees, the earlier alternative wins"
    if not how and not whole:
        outcome = "left open until the errors are fixed"
    return Diagnostic(
        "note",
        code,
        f"{what}; {outcome}",
        span,
        (example_note(view, counterexample),) if counterexample else (),
        example=counterexample.shorter if counterexample else None,
    )
