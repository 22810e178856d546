"""All that the token definitions say by themselves, before the rules are analysed."""

from dataclasses import dataclass, replace

from llgen.grammar.diagnostics import Diagnostic
from llgen.grammar.model import Grammar
from llgen.grammar.vocabulary import Vocabulary
from llgen.lexing.composition import simplified
from llgen.lexing.keywords import soften
from llgen.lexing.kinds import Kinds, number_kinds
from llgen.lexing.overlaps import Overlaps


@dataclass(frozen=True)
class Lexicon:
    """In `vocabulary`, unlike in `kinds`, identifiers also take the soft keywords."""

    kinds: Kinds
    vocabulary: Vocabulary
    overlaps: Overlaps
    diagnostics: tuple[Diagnostic, ...]


def read_lexicon(grammar: Grammar) -> Lexicon:
    kinds = number_kinds(grammar)
    overlaps = Overlaps(kinds.patterns)
    patterns = tuple(new for p in kinds.patterns for new in simplified(p, overlaps))
    kinds = replace(kinds, patterns=patterns)
    vocabulary, found = soften(grammar, kinds, overlaps)
    return Lexicon(kinds, vocabulary, overlaps, (*kinds.diagnostics, *found))
