"""What is left of a file in which some rules have a syntax error."""

from collections.abc import Iterable

from llgen.grammar.diagnostics import GrammarError, has_errors
from llgen.notations.reading.syntax import Definition, Draft, Name


class PartlyRead(GrammarError):
    """`draft` has the sound rules, and `broken` the names of the others.

    With them, the names that no rule defines can be reported in the same run.
    """

    draft: Draft
    notation: str
    broken: frozenset[str]


def complete(draft: Draft, notation: str, heads: Iterable[object]) -> Draft:
    """The draft if it has no error. `heads` has the Name of every rule, sound or not."""
    if not has_errors(draft.diagnostics):
        return draft
    sound = {d.name.text for d in draft.statements if isinstance(d, Definition)}
    error = PartlyRead(draft.diagnostics)
    error.draft, error.notation = draft, notation
    error.broken = frozenset(h.text for h in heads if isinstance(h, Name)) - sound
    raise error
