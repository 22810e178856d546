"""The faults of the sound rules in a file whose other rules have syntax errors."""

from collections.abc import Sequence
from dataclasses import replace

from llgen.grammar.codes import Code
from llgen.grammar.diagnostics import Diagnostic, GrammarError
from llgen.grammar.source import Span
from llgen.notations.assembly.imports import Importer
from llgen.notations.assembly.model import assemble
from llgen.notations.habits import with_habits
from llgen.notations.reading.partial import PartlyRead
from llgen.notations.reading.syntax import Definition, Name
from llgen.options import AS_WRITTEN
from llgen.validation.rules import validate

# These do not depend on what the broken rules say.
_CERTAIN = (Code.UNDEFINED, Code.DUPLICATE, Code.UNQUOTED)


def faults_of_sound_rules(
    error: GrammarError, found: Sequence[Diagnostic], importer: Importer
) -> list[Diagnostic]:
    """`found`, which is what the reader met, and the names that no rule defines."""
    if not isinstance(error, PartlyRead) or found[0].code is Code.UNSUPPORTED:
        return list(found)
    nowhere = Span(error.draft.source, 0, 0)
    declared = (
        Definition(Name(n, nowhere), None, True, "", 0) for n in sorted(error.broken)
    )
    statements = (*error.draft.statements, *declared)
    draft = replace(error.draft, statements=statements, diagnostics=())
    try:
        draft = with_habits(draft, is_standard=True)
        grammar = assemble(
            draft,
            error.notation,
            importer,
            AS_WRITTEN,
            by_hand=error.notation != "pgen",
        )
    except GrammarError:
        return list(found)
    more = (*grammar.diagnostics, *grammar.assumptions, *validate(grammar))
    certain = (d for d in more if d.code in _CERTAIN and d.severity != "note")
    return sorted((*found, *certain), key=lambda each: each.span.start)
