"""yacc's rule for a choice between ending an alternative and going on with a token.

    %nonassoc THEN
    %nonassoc "else"
    s: "if" s %prec THEN | "if" s "else" s

Before an "else", one reading ends the first alternative (yacc reduces) and the other
takes the token (yacc shifts). The higher of the two levels wins. On one level, `%right`
shifts, `%left` reduces, and `%nonassoc` allows neither. The operators of an expression
rule never get here: `lowering/precedence.py` has turned them into precedence climbing.
"""

from llgen.decisions.configurations import Config
from llgen.decisions.context import Context
from llgen.decisions.graphs import Graphs
from llgen.grammar.graphs import bits
from llgen.grammar.model import Alternative, Expression
from llgen.ir.flow import Call, Do, Point, Return, Take
from llgen.lowering.precedence import level_of


def lost_tokens(
    context: Context, go: Config, stop: Config, tokens: int
) -> tuple[int, int]:
    """Of the `tokens` that `go` shifts and `stop` reduces on, those that `stop` and `go` lose.

    An alternative without `%prec` has the level of its last ranked token, which was
    perhaps meant only for an operator. So that level counts only for a dangling token:
    one that the same symbol of the grammar could also take in an enclosing construct.
    Even then it yields to `%ordered`.
    """
    graphs, owner = context.graphs, context.owner
    levels, masks = graphs.facts.grammar.levels, graphs.facts.sets.masks
    tokens &= graphs.ranked & context.own_tokens(go) & context.tokens(stop)
    if not tokens or stop.completed[: len(go.completed)] != go.completed:
        return 0, 0
    own = stop.completed[len(go.completed) :][:1]
    if not own and not isinstance(stop.point, Return):
        return 0, 0
    dangles = not _next_symbols(graphs, stop.point, owner).isdisjoint(
        point.uses[0]
        for point in graphs.first.closure(go.point)
        if isinstance(point, Take | Call)
    )
    ordered = graphs.facts.grammar.ordered
    dangles &= not any(turn.branch.rule.name in ordered for turn in go.path)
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
    return ending, going_on


def _reduced_by_callers(
    graphs: Graphs, end: Point, owner: str, token: int
) -> list[Alternative | None]:
    """The alternatives that end next after a left-recursive rule's loop, before `token`.

    None stands for a caller that takes the token itself.
    """

    def onward(point: Point) -> list[Point]:
        completes = isinstance(point, Do) and point.completes
        return [] if completes else graphs.first.epsilon_moves(point)

    found: list[Alternative | None] = []
    for point, rule in graphs.closure(end, owner, onward, token):
        if isinstance(point, Take) and point.kinds & token:
            found.append(None)
        elif isinstance(point, Do) and point.completes:
            can_follow = graphs.lookahead.first((point, (), token, rule))
            found += [point.completes] if can_follow else []
    return found


def _next_symbols(graphs: Graphs, start: Point, owner: str) -> set[Expression]:
    """The symbols of the grammar that can be read next, here or in any caller."""
    places = graphs.closure(start, owner, graphs.first.epsilon_moves)
    return {p.uses[0] for p, _ in places if isinstance(p, Take | Call) and p.uses}
