"""Turns conflicts, settled or not, into diagnostics."""

from collections.abc import Callable, Mapping, Sequence

from llgen.analysis.findings import Conflict, Obstacle, Settlement, Way
from llgen.analysis.sets import Sets
from llgen.grammar.codes import Code
from llgen.grammar.diagnostics import Diagnostic, error
from llgen.grammar.model import Grammar
from llgen.grammar.wording import listed
from llgen.options import Options


def explain(
    grammar: Grammar,
    sets: Sets,
    as_written: Sequence[Conflict],
    standing: Sequence[Conflict],
    settled: Sequence[Settlement],
    options: Options,
    enough: Callable[[], Mapping[Way, int]] | None = None,
    *,
    notes: bool = True,
) -> list[Diagnostic]:
    """An error for each choice at which a conflict stands."""
    return [
        error(
            (
                Code.LEFT_RECURSION
                if c.obstacle is Obstacle.LEFT_RECURSION
                else Code.FIRST_FIRST
            ),
            f"{c.ways[0].rule.name} has two ways to go on {listed(c.tokens, 'or')}",
            point.span,
        )
        for point, c in {c.ways[0].point: c for c in standing}.items()
    ]
