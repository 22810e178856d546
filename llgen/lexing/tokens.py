"""The plan of a grammar's scanner."""

from dataclasses import dataclass, replace

from llgen.grammar.diagnostics import Diagnostic
from llgen.grammar.model import Grammar, Origin
from llgen.lexing import faults
from llgen.lexing.automata import OverBudget
from llgen.lexing.bulk import Bulk, plan_bulk
from llgen.lexing.composing import simplified
from llgen.lexing.contests import Arena
from llgen.lexing.context import context_matters, find_context
from llgen.lexing.delimiters import find_delimiters
from llgen.lexing.field import Field
from llgen.lexing.forms import Form
from llgen.lexing.kinds import number_kinds
from llgen.lexing.offside import Offside, plan_offside
from llgen.lexing.vocabulary import Vocabulary
from llgen.lexing.words import soften


@dataclass(frozen=True)
class Scanner:
    """How a generated parser turns text into tokens.

    `forms` is in the order that settles ties. The scanner is `contextual`, or works in
    `bulk`, or else compares matches token by token. `pieces` has the kinds of each
    terminal that was cut, and `unwritten` the tokens that no text produces.
    """

    vocabulary: Vocabulary
    diagnostics: tuple[Diagnostic, ...]
    forms: tuple[Form, ...]
    pieces: dict[str, int]
    unwritten: tuple[str, ...]
    offside: Offside | None
    contextual: bool
    delimiters: dict[Form, tuple[str, str]]
    skips_spaces: bool = False
    bulk: Bulk | None = None


def plan_scanner(grammar: Grammar) -> Scanner:
    """The fastest scanner that is provably right, and what is amiss with the tokens."""
    kinds = number_kinds(grammar)
    arena = Arena(kinds.forms)
    forms = tuple(new for form in kinds.forms for new in simplified(form, arena))
    vocabulary, found = soften(grammar, replace(kinds, forms=forms), arena)
    offside = plan_offside(grammar, vocabulary, forms)
    layout = offside.mask if offside else 0
    scanner = Scanner(
        vocabulary,
        (
            *kinds.diagnostics,
            *found,
            *faults.ignored_but_used(grammar),
            *faults.slow_patterns(forms, arena),
        ),
        forms,
        pieces={
            name: mask
            for name, mask in kinds.masks.items()
            if mask.bit_count() > 1 or kinds.names[mask.bit_length() - 1] != name
        },
        unwritten=tuple(
            token.name
            for token in grammar.tokens
            if token.origin is Origin.EXTERNAL and not kinds.masks[token.name] & layout
        ),
        offside=offside,
        contextual=grammar.contextual,
        delimiters={},
    )
    try:
        field = Field(forms, arena)
    except OverBudget:
        return scanner
    context = find_context(grammar, vocabulary) if grammar.contextual else None
    contextual = context is not None and context_matters(field, context, layout)
    bulk = None if contextual else plan_bulk(field)
    diagnostics = (
        *scanner.diagnostics,
        *faults.shadowed_tokens(field, context),
        *faults.broken_classes(field, context),
        *faults.lost_newlines(grammar, field),
    )
    return replace(
        scanner,
        diagnostics=diagnostics,
        contextual=contextual,
        delimiters=find_delimiters(field),
        skips_spaces=field.skips_spaces(),
        bulk=bulk,
    )
