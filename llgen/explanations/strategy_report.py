"""`llgen check --explain`: what was tried for each choice of a rule, and with what answer."""

from collections.abc import Iterator, Sequence

from llgen.analysis.choices import Obstacle, Technique
from llgen.analysis.conflicts import Point, ll1_conflicts, points
from llgen.decisions.program import Program
from llgen.decisions.strategies import Tried
from llgen.explanations.messages import branch_text, pair_texts
from llgen.grammar.model import Rule
from llgen.grammar.wording import quoted, style_of, terminals
from llgen.lowering.facts import Facts

_RECURSION = {
    Technique.LOOP: "yes: the left recursion is a loop",
    Technique.PRECEDENCE: "yes: the left recursion is a loop that climbs by precedence",
}


def strategy_report(
    facts: Facts, program: Program, rules: Sequence[Rule]
) -> Iterator[str]:
    """The lines for some rules: a section for each choice, and one for the whole grammar."""
    style = style_of(facts.grammar)
    conflicts = ll1_conflicts(facts.grammar, facts.sets)
    not_ll1 = {
        c.branches[0].point for c in conflicts if c.obstacle is Obstacle.LOOKAHEAD
    }
    for rule in rules:
        name = style.name(rule.written_name)
        for point in points(rule):
            lines = list(_choice(facts, program, rule, point))
            if not lines and point in not_ll1:
                lines = ["it is decided as part of another choice, or never reached"]
            if isinstance(point, Rule):
                what = f"the alternatives of {name}" if rule.alternatives[1:] else name
                lines = [*_recursion(program, rule), *lines]
            else:
                what = f"{quoted(point)} in {name}"
            is_choice = point is not rule or len(rule.alternatives) > 1
            yield f"{point.span.source.name}:{point.span.line}:{point.span.column}: {what}"
            default = "one token decides" if is_choice else "it has one alternative"
            yield from (f"  {line}" for line in lines or [default])
    if program.tried:
        yield "the grammar as a whole"
        yield from (f"  {line}" for line in _answers(program.tried))


def _recursion(program: Program, rule: Rule) -> Iterator[str]:
    own = (each for each in program.resolutions if each.branches[0].rule is rule)
    answers = [
        _RECURSION[each.technique] for each in own if each.technique in _RECURSION
    ]
    if any(
        c.branches[0].rule is rule and c.branches[0] == c.branches[1]
        for c in program.conflicts
    ):
        answers = [
            "no: the left recursion is hidden behind something that reads no token"
        ]
    yield from _answers(tuple(("loop", answer) for answer in answers[:1]))


def _choice(facts: Facts, program: Program, rule: Rule, point: Point) -> Iterator[str]:
    """A heading for each two branches that share a token, and under it what was tried."""
    blocks: dict[str, dict[Tried, None]] = {}
    for owner, (choice, branches, tokens, tried) in program.records:
        places = [branch.point for branch in (choice, *branches) if branch]
        if point not in (places or [owner]) or not any(_answers(tried)):
            continue
        heading = branch_text(choice) if choice else "the method as a whole"
        if branches:
            heading = " or ".join(pair_texts((branches[0], branches[1])))
        if tokens:
            heading += f", on {terminals(facts.sets.names(tokens), 'or')}"
        if owner is not rule:
            heading += f", in {style_of(facts.grammar).name(owner.written_name)}"
        first: Tried = (
            (("one_token", "no: both can take the token"),) if branches else ()
        )
        blocks.setdefault(heading, {first: None})[tried] = None
    for heading, attempts in blocks.items():
        yield heading
        for tried in attempts:
            yield from (f"  {line}" for line in _answers(tried))


def _answers(tried: Tried) -> Iterator[str]:
    """A line for each strategy, but for those that were not applicable."""
    return (f"{name.replace('_', ' '):21} {answer}" for name, answer in tried if answer)
