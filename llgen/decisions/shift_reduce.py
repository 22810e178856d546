"""yacc's rule for a choice between ending an alternative and going on with a token.

    %nonassoc THEN
    %nonassoc "else"
    s: "if" s %prec THEN | "if" s "else" s

Before an "else", one reading ends the first alternative (yacc reduces) and the other
takes the token (yacc shifts). The higher of the two levels wins. On one level, `%right`
shifts, `%left` reduces, and `%nonassoc` allows neither. The operators of an expression
rule never get here: `lowering/precedence.py` has turned them into precedence climbing.
"""

from typing import NamedTuple

from llgen.decisions.graphs import Graphs
from llgen.decisions.threads import Thread
from llgen.grammar.graphs import bits, reachable
from llgen.grammar.model import Alternative, Expression
from llgen.ir.flow import Call, Do, Point, Return, Take
from llgen.lowering.precedence import level_of


class Losses(NamedTuple):
    """The tokens that are taken from the reading that ends, and from the one that goes on."""

    ending: int = 0
    going_on: int = 0


def by_levels(
    graphs: Graphs, owner: str, go: Thread, stop: Thread, tokens: int
) -> Losses:
    """What the levels say on those of `tokens` where `go` shifts and `stop` reduces.

    An alternative without `%prec` has the level of its last ranked token, which was
    perhaps meant only for an operator. So that level counts only for a dangling token:
    one that the same symbol of the grammar could also take in an enclosing construct.
    Even then it yields to `%ordered`.
    """
    levels, masks = graphs.facts.grammar.levels, graphs.facts.sets.masks
    tokens &= graphs.ranked & graphs.begin.of(go.point)[0] & go.allowed
    if not tokens or stop.completed[: len(go.completed)] != go.completed:
        return Losses()
    own = stop.completed[len(go.completed) :][:1]
    if not own and not isinstance(stop.point, Return):
        return Losses()
    dangles = not _next_symbols(graphs, stop.point, owner).isdisjoint(
        point.uses[0]
        for point in reachable([go.point], graphs.begin.silent)
        if isinstance(point, Take | Call)
    )
    ordered = graphs.facts.grammar.ordered
    dangles &= not any(turn.branch.rule.name in ordered for turn in go.trail)
    ending = going_on = 0
    for token in (1 << kind for kind in bits(tokens)):
        level, line = next(
            (number, line)
            for number, line in enumerate(levels, 1)
            if any(masks.get(name, 0) & token for name in line.names)
        )
        actions = set()
        for reduced in own or _reduced_by_callers(graphs, stop.point, owner, token):
            counts = reduced and (reduced.precedence or dangles)
            other = level_of(reduced, graphs.facts.grammar) if reduced and counts else 0
            higher = "right" if level > other else "left"
            actions.add(other and (line.associativity if level == other else higher))
        # One method serves all callers, so none of them can make it stop.
        if actions == {"right"} or (own and actions == {"nonassoc"}):
            ending |= token
        if own and actions & {"left", "nonassoc"}:
            going_on |= token
    return Losses(ending, going_on)


def _reduced_by_callers(
    graphs: Graphs, end: Point, owner: str, token: int
) -> list[Alternative | None]:
    """The alternatives that end next after a left-recursive rule's loop, before `token`.

    None stands for a caller that takes the token itself.
    """

    def onward(point: Point) -> list[Point]:
        completes = isinstance(point, Do) and point.completes
        return [] if completes else graphs.begin.silent(point)

    found: list[Alternative | None] = []
    for point, rule in graphs.before_next_token(end, owner, onward, token):
        if isinstance(point, Take) and point.kinds & token:
            found.append(None)
        elif isinstance(point, Do) and point.completes:
            can_follow = graphs.anywhere.first((point, (), token, rule))
            found += [point.completes] if can_follow else []
    return found


def _next_symbols(graphs: Graphs, start: Point, owner: str) -> set[Expression]:
    """The symbols of the grammar that can be read next, here or in any caller."""
    places = graphs.before_next_token(start, owner, graphs.begin.silent)
    return {p.uses[0] for p, _ in places if isinstance(p, Take | Call) and p.uses}
