"""The plan of a grammar's scanner."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from llgen.analysis.sets import Sets
from llgen.grammar.budget import OverBudget
from llgen.grammar.diagnostics import Diagnostic
from llgen.grammar.graphs import reachable
from llgen.grammar.intervals import intersection
from llgen.grammar.model import (
    Grammar,
    Nonterminal,
    Origin,
    Terminal,
    TokenOrder,
    walk_rule,
)
from llgen.grammar.vocabulary import Vocabulary
from llgen.lexing.bulk import Bulk, plan_bulk
from llgen.lexing.checks import surprises, warnings
from llgen.lexing.context import Context, context_matters, find_context
from llgen.lexing.delimiters import find_delimiters
from llgen.lexing.lark_order.first_match import FirstMatch, keywords_of
from llgen.lexing.lark_order.hidden_tokens import hidden_tokens
from llgen.lexing.lexicon import Lexicon
from llgen.lexing.longest_match import LongestMatch
from llgen.lexing.modes.plan import Mode, lost_tokens, plan_modes
from llgen.lexing.offside import Offside, plan_offside
from llgen.lexing.overruns import Overrun, find_overruns
from llgen.lexing.token_pattern import TokenPattern


class LarkState(NamedTuple):
    """Masks: what an LALR state can shift, all that it tries, and its `stray` patterns.

    Those may not be able to come there, and yet decide which of the others wins.
    """

    shifts: int
    tried: int
    stray: int


@dataclass(frozen=True)
class Scanner:
    """How a generated parser turns text into tokens.

    `patterns` is in the order that resolves ties. The scanner is `contextual`, or works in
    `bulk`, or else compares matches token by token. With `keywords`, which lists those
    of each pattern, it takes the first match and not the longest. `pieces` has the kinds of each
    terminal that was cut, and `unwritten` the tokens that no text produces. With `modes`,
    each of those has its own patterns.
    """

    vocabulary: Vocabulary
    diagnostics: tuple[Diagnostic, ...]
    patterns: tuple[TokenPattern, ...]
    pieces: dict[str, int]
    unwritten: tuple[str, ...]
    offside: Offside | None
    contextual: bool
    delimiters: dict[TokenPattern, tuple[str, str]]
    overruns: dict[TokenPattern, Overrun] = field(default_factory=dict)
    skips_spaces: bool = False
    bulk: Bulk | None = None
    keywords: dict[TokenPattern, list[TokenPattern]] | None = None
    strays: dict[int, tuple[LarkState, ...]] | None = None  # by the kind before
    wanted: tuple[int, ...] = ()  # ignored kinds that rules get as a pattern's keyword
    modes: tuple[Mode, ...] = ()
    ascii_case: bool = False  # whether a literal's other cases are only those of ASCII


def plan_scanner(grammar: Grammar, lexicon: Lexicon, sets: Sets) -> Scanner:
    """The fastest scanner that is provably right, and what is amiss with the tokens."""
    kinds, vocabulary, overlaps = lexicon.kinds, lexicon.vocabulary, lexicon.overlaps
    patterns = kinds.patterns
    first_match = grammar.token_order is TokenOrder.FIRST_MATCH
    as_defined = grammar.token_order is TokenOrder.AS_DEFINED
    if first_match and not grammar.contextual:
        patterns = _used_patterns(grammar, patterns)
    offside = plan_offside(grammar, vocabulary, patterns, sets)
    layout = offside.mask if offside else 0
    keywords = keywords_of(patterns, overlaps) if first_match else None
    wanted = _wanted_keywords(grammar, keywords or {})
    given = {p.token.name for p in wanted} | {p.token.yields for p in patterns}
    scanner = Scanner(
        vocabulary,
        (
            *lexicon.diagnostics,
            *warnings.ignored_but_used(grammar, given),
            *surprises.foreign_syntax(patterns),
            *warnings.slow_patterns(() if as_defined else patterns),
        ),
        patterns,
        pieces={
            name: mask
            for name, mask in kinds.masks.items()
            if mask.bit_count() > 1 or kinds.names[mask.bit_length() - 1] != name
        },
        unwritten=tuple(
            token.name
            for token in grammar.tokens
            if token.origin is Origin.EXTERNAL
            and not (kinds.masks[token.name] & layout or token.name in given)
            and not as_defined
        ),
        offside=offside,
        contextual=grammar.contextual,
        delimiters={},
        keywords=keywords,
        wanted=tuple(sorted(p.kind for p in wanted)),
    )
    if as_defined or grammar.has_modes:
        return _by_automata(grammar, scanner)
    try:
        matching = (
            LongestMatch(patterns, overlaps)
            if scanner.keywords is None
            else FirstMatch(patterns, overlaps, scanner.keywords)
        )
    except OverBudget:
        return scanner
    context = find_context(grammar, sets) if grammar.contextual else None
    scanner = _fastest(scanner, matching, context, layout)
    delimiters = find_delimiters(matching.patterns, matching.has_fallback)
    return replace(
        scanner,
        diagnostics=(*scanner.diagnostics, *_overlaps(grammar, matching, context)),
        delimiters=delimiters,
        overruns=find_overruns(
            [p for p in patterns if p not in delimiters],
            matching.overlapping.__getitem__,
            apart=scanner.contextual or scanner.keywords is not None,
        ),
        skips_spaces=matching.skips_spaces(),
    )


def _by_automata(grammar: Grammar, scanner: Scanner) -> Scanner:
    patterns, modes = scanner.patterns, plan_modes(grammar, scanner.patterns)

    def overlapping(pattern: TokenPattern) -> list[TokenPattern]:
        met = (
            each for mode in modes if pattern in mode.patterns for each in mode.patterns
        )
        others = dict.fromkeys(each for each in met if each is not pattern)
        return [
            each for each in others if intersection(pattern.initials, each.initials)
        ]

    delimiters = find_delimiters(patterns, lambda pattern: bool(overlapping(pattern)))
    others = [p for p in patterns if p not in delimiters]
    scanner = replace(
        scanner,
        diagnostics=(*scanner.diagnostics, *lost_tokens(grammar, modes)),
        delimiters=delimiters,
        overruns=find_overruns(others, overlapping, apart=False),
        ascii_case=grammar.token_order is TokenOrder.AS_DEFINED,
    )
    finder = modes[0].finder
    is_plain = all(p.automaton is None for p in patterns)
    if grammar.has_modes or not (finder.is_complete and is_plain):
        return replace(scanner, modes=modes)
    bulk = Bulk(finder.tokens, finder.skip, patterns, {}, finder.sifts, False)
    return replace(scanner, bulk=bulk)


def _used_patterns(
    grammar: Grammar, patterns: tuple[TokenPattern, ...]
) -> tuple[TokenPattern, ...]:
    """Without those that only unreachable rules have, which could hide the others."""

    def symbols(name: str) -> list[str]:
        parts = (
            walk_rule(grammar.rule[name], predicates=True)
            if name in grammar.rule
            else ()
        )
        return [p.name for p in parts if isinstance(p, Terminal | Nonterminal)]

    used = set(reachable(grammar.starts, symbols))
    used |= {grammar.indent.newline} if grammar.indent else set()
    return tuple(p for p in patterns if p.token.ignored or p.token.name in used)


def _wanted_keywords(
    grammar: Grammar, keywords: dict[TokenPattern, list[TokenPattern]]
) -> set[TokenPattern]:
    hosted = (
        k for host, own in keywords.items() if not host.token.ignored for k in own
    )
    ignored = {
        keyword.token.name: keyword for keyword in hosted if keyword.token.ignored
    }
    parts = (part for rule in grammar.rules if ignored for part in walk_rule(rule))
    return {
        ignored[p.name] for p in parts if isinstance(p, Terminal) and p.name in ignored
    }


def _fastest(
    scanner: Scanner, matching: LongestMatch, context: Context | None, layout: int
) -> Scanner:
    longest = matching.as_longest() if isinstance(matching, FirstMatch) else matching
    if (
        longest is None
        or scanner.wanted
        or (scanner.offside and scanner.offside.as_lark)
    ):
        return scanner
    if context and context_matters(longest, context, layout):
        return scanner
    if bulk := plan_bulk(longest):
        return replace(
            scanner,
            patterns=longest.patterns,
            contextual=False,
            bulk=bulk,
            keywords=None,
        )
    return replace(scanner, contextual=False)


def _overlaps(
    grammar: Grammar, matching: LongestMatch, context: Context | None
) -> Iterator[Diagnostic]:
    shadowed = list(warnings.shadowed_tokens(matching, context))
    yield from shadowed
    if not isinstance(matching, FirstMatch):
        if context and not shadowed:
            yield from surprises.shadowed_uses(matching, context)
        if not context:
            yield from surprises.kept_spaces(matching)
        yield from surprises.overruled_priorities(matching, context)
        yield from surprises.outrun_text(matching)
        yield from surprises.runaway_tokens(matching)
        yield from warnings.broken_classes(matching, context)
        yield from warnings.lost_newlines(grammar, matching)
    elif grammar.warns_of_hidden_tokens:
        yield from hidden_tokens(matching, context)
