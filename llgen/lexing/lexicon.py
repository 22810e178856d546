"""All that the token definitions say by themselves, before the rules are analysed."""

from dataclasses import dataclass, replace

from llgen.grammar.diagnostics import Diagnostic
from llgen.grammar.model import Grammar
from llgen.grammar.vocabulary import Vocabulary
from llgen.lexing.composition import simplified
from llgen.lexing.keywords import soften
from llgen.lexing.kinds import Kinds, number_kinds
from llgen.lexing.line_ends import LineEnds, find_line_ends
from llgen.lexing.overlaps import Overlaps
from llgen.lexing.samples import Sampler


@dataclass(frozen=True)
class Lexicon:
    """In `vocabulary`, unlike in `kinds`, identifiers also take the soft keywords."""

    kinds: Kinds
    vocabulary: Vocabulary
    overlaps: Overlaps
    sampler: Sampler
    line_ends: LineEnds
    diagnostics: tuple[Diagnostic, ...]


def read_lexicon(grammar: Grammar) -> Lexicon:
    """The one reading of a grammar's patterns, which all later stages use."""
    kinds = number_kinds(grammar)
    sampler, line_ends = Sampler(grammar, kinds), find_line_ends(grammar, kinds)
    overlaps = Overlaps(kinds.patterns)
    patterns = tuple(new for p in kinds.patterns for new in simplified(p, overlaps))
    kinds = replace(kinds, patterns=patterns)
    vocabulary, found = soften(grammar, kinds, overlaps)
    diagnostics = *kinds.diagnostics, *found
    return Lexicon(kinds, vocabulary, overlaps, sampler, line_ends, diagnostics)
