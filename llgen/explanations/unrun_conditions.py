"""Warns where `%ordered` picks among alternatives that a condition was meant to,
since the prediction cannot test it.
"""

from collections.abc import Iterator, Sequence

from llgen.analysis.choices import Conflict
from llgen.analysis.conflicts import taken
from llgen.explanations.diagnosis import proven_ambiguities
from llgen.explanations.grammar_view import GrammarView
from llgen.explanations.messages import example_note, span_of
from llgen.grammar.codes import Code
from llgen.grammar.derivability import Part
from llgen.grammar.diagnostics import Diagnostic
from llgen.grammar.graphs import reachable
from llgen.grammar.model import Condition
from llgen.semantics.effects import Effects


def unrun_conditions(
    view: GrammarView, effects: Effects, ties: Sequence[Conflict]
) -> Iterator[Diagnostic]:
    """One warning for each such condition inside the first of two tied alternatives."""

    def conditions(tie: Conflict) -> list[Condition]:
        body = taken(tie.branches[0])
        if body is None:
            return []
        inside = reachable(list[Part]([body]), view.inside.__getitem__)
        found = [part for part in inside if isinstance(part, Condition)]
        labelled = [each for each in found if each.code in effects.labelled]
        return labelled + effects.after_actions(view.grammar, view.inside, body)

    if not (effects.labelled or effects.changeable):
        return
    told = set()
    suspects = list(filter(conditions, ties))
    for diagnosis in proven_ambiguities(view, suspects, lambda _: False).proven:
        tie, example = diagnosis.conflicts[0], diagnosis.example
        branch = tie.branches[0]
        for condition in [each for each in conditions(tie) if each not in told]:
            told.add(condition)
            lack = "runs none of the actions before this condition"
            if condition.code in effects.labelled:
                lack = "sets none of the labels that this condition reads"
            yield Diagnostic(
                "warning",
                Code.BAD_PREDICATE,
                f"the choice in {view.name(branch.rule)} on line {span_of(branch).line}"
                f" is made by a prediction, which {lack}",
                condition.span,
                (
                    *([example_note(view, example)] if example else []),
                    "if the condition fails once the choice is made, the input is refused",
                ),
                "test it at that choice too, with self.peek(n) for a token further on",
                example.shorter if example else None,
            )
