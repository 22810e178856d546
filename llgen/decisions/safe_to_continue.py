"""Where `%ordered` needs no prediction, because going on can never lose a sentence.

Take `s: "if" s ("else" s)? | "x"`. If the option stops before an "else", only the same
option of an enclosing `s` can take that token. Whatever that one would read, this one can
read instead. So going on leads to a whole parse whenever stopping does.
"""

from collections.abc import Callable, Hashable
from typing import Any

from llgen.analysis.choices import Branch, is_ordered
from llgen.decisions.configurations import Turn
from llgen.decisions.context import Context
from llgen.decisions.graphs import Graphs
from llgen.grammar.graphs import union
from llgen.grammar.model import (
    Choice,
    Condition,
    Expression,
    Lookahead,
    Nonterminal,
    OperatorBinding,
    Repeat,
    Rule,
    Terminal,
    parts,
    walk,
)
from llgen.grammar.vocabulary import END_KIND
from llgen.ir import flow
from llgen.ir.flow import Fork, Guard, Only, Point, Rank, Take


def option_tokens(context: Context, go: Turn, stop: Turn) -> int:
    """The tokens on which `go` leads to a whole parse whenever `stop` does."""
    graphs, owner = context.graphs, context.owner
    facts, fork, choice = graphs.facts, stop.fork, stop.branch.point
    if isinstance(choice, Repeat):
        is_plain = choice.most in (1, None) and choice.item not in facts.sets.nullable
        is_plain = is_plain and not choice.lazy
    else:
        is_plain = len(graphs.lowerer.groups.get(owner, ())) == 1
    if (
        not (is_plain and stop.branch.index is None and go.fork is fork)
        or not is_ordered(facts.grammar, (go.branch, stop.branch))
        or graphs.greedy(owner)
        or owner in facts.operators
        or fork not in flow.points(graphs.entries[owner])
    ):
        return 0
    repeated = _repeated(choice)

    def skipping(point: Point) -> Point | None:
        """Where a fork leads by stopping, if its going on is as good as ours."""
        for branch, target in point.branches if isinstance(point, Fork) else ():
            is_alike = repeated is not None and _repeated(branch.point) == repeated
            if branch.index is None and (point is fork or is_alike):
                return target
        return None

    taken = _taken_after(graphs, fork, owner, skipping)
    return go.tokens & stop.tokens & ~taken


def operator_tokens(graphs: Graphs, owner: str) -> dict[Point, int]:
    """At a rule's loop, the tokens on which it may take any operator of enough precedence.

    Were it to stop, only an outer operand could take the token, for an operator of the
    same rule. No min_precedence may lie between two operators that begin with that token.
    """
    grammar = graphs.facts.grammar
    if (
        grammar.operator_binding is not OperatorBinding.BY_POSITION
        or owner not in graphs.facts.operators
        or owner not in grammar.ordered
        or len(graphs.lowerer.groups[owner]) > 1
        or graphs.greedy(owner)
    ):
        return {}
    ending = Branch(grammar.rule[owner], grammar.rule[owner], None)
    forks = (p for p in flow.points(graphs.entries[owner]) if isinstance(p, Fork))
    loop = next((fork for fork in forks if fork.branches[-1][0] == ending), None)
    if loop is None:
        return {}
    *operators, (_, end) = loop.branches
    levels = [
        (test.level, graphs.first.of(target)[0])
        for _, target in operators
        for point in graphs.first.closure(target)
        for test in flow.tests_of(point)
        if isinstance(test, Rank)
    ]
    tokens = union(first for _, first in levels)
    for (variant,) in graphs.facts.operators[owner].variants.values():
        sides = [0, 0]
        for level, first in levels:
            sides[level < (variant.min_precedence or 0)] |= first
        tokens &= ~(sides[0] & sides[1])
    return {loop: tokens & ~_taken_after(graphs, end, owner, {loop: end}.get)}


def _taken_after(
    graphs: Graphs, start: Point, owner: str, skipping: Callable[[Any], Point | None]
) -> int:
    """The tokens that can be taken next, if the forks that `skipping` knows all stop."""

    def onward(point: Point) -> list[Point]:
        if after := skipping(point):
            return [after]
        return [] if _is_end(point) else graphs.first.epsilon_moves(point)

    tokens = 0
    for point, _ in graphs.closure(start, owner, onward):
        match point:
            case Take(kinds=kinds):
                tokens |= kinds
            case Guard() | Only() if not _is_end(point):
                return flow.ALL
    return tokens


def _is_end(point: Point) -> bool:
    return isinstance(point, Only) and point.kinds == 1 << END_KIND


def _repeated(choice: Rule | Choice | Repeat) -> list[Hashable] | None:
    """What a plain option or loop repeats, in a form that is equal for equal ones."""
    if not (isinstance(choice, Repeat) and choice.most in (1, None)):
        return None
    return list(map(_shape, walk(choice.item)))


def _shape(part: Expression) -> Hashable:
    match part:
        case Terminal(name) | Nonterminal(name):
            return name
        case Repeat(_, least, most):
            return least, most
        case Lookahead() | Condition():
            return part  # equal to no other
        case _:
            return type(part).__name__, len(parts(part))
