"""Where a soft keyword can win at once, as `"_"` does against a lone NAME.

If each of two alternatives is one token, the same input follows both. So taking the
keyword from the name loses no sentence, and needs no prediction.
"""

from collections.abc import Iterable

from llgen.analysis.conflicts import taken
from llgen.decisions.graphs import Graphs
from llgen.decisions.threads import Turn
from llgen.grammar.graphs import reachable
from llgen.grammar.model import (
    Choice,
    Expression,
    Grammar,
    Label,
    Nonterminal,
    Repeat,
    Sequence,
    Terminal,
    parts,
)


def lone_keywords(graphs: Graphs, keyword: Turn, name: Turn) -> int:
    """The soft keywords on which the first branch serves wherever the second does."""
    point, grammar = keyword.branch.point, graphs.facts.grammar
    if point is not name.branch.point or isinstance(point, Repeat):
        return 0
    keywords = sum(
        kind
        for kind, names in graphs.soft.items()
        if kind & keyword.tokens & name.tokens
        and names & name.tokens
        and not names & keyword.tokens
    )
    lone = (_is_one_token(taken(turn.branch), grammar) for turn in (keyword, name))
    return keywords if keywords and all(lone) else 0


def _is_one_token(part: Expression | None, grammar: Grammar) -> bool:
    def inside(part: Expression) -> Iterable[Expression]:
        if isinstance(part, Nonterminal):
            return (each.body for each in grammar.rule[part.name].alternatives)
        return parts(part) if _only_passes_on(part) else ()

    return part is not None and all(
        isinstance(each, Terminal | Nonterminal) or _only_passes_on(each)
        for each in reachable([part], inside)
    )


def _only_passes_on(part: Expression) -> bool:
    is_single = isinstance(part, Sequence) and len(part.items) == 1
    return is_single or isinstance(part, Choice | Label)
