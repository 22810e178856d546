"""Plans a grammar's scanner: first what its tokens are, then the fastest way to them."""

from collections.abc import Iterator
from dataclasses import replace

from llgen.analysis.sets import Sets
from llgen.grammar.budget import OverBudget
from llgen.grammar.diagnostics import Diagnostic
from llgen.grammar.graphs import reachable
from llgen.grammar.model import Grammar, Origin, TokenOrder, callees, used_tokens
from llgen.lexing.bulk import Bulk, plan_bulk
from llgen.lexing.checks import surprises, warnings
from llgen.lexing.context import Context, context_matters, find_context
from llgen.lexing.lark_order.first_match import FirstMatch, keywords_of
from llgen.lexing.lark_order.hidden_tokens import hidden_tokens
from llgen.lexing.layout import plan_layout
from llgen.lexing.lexicon import Lexicon
from llgen.lexing.longest_match import LongestMatch
from llgen.lexing.modes.finder import plan_finder
from llgen.lexing.modes.plan import lost_tokens, plan_modes, unentered_modes
from llgen.lexing.modes.uses import untried_tokens
from llgen.lexing.overlaps import Overlaps
from llgen.lexing.overruns import find_overruns
from llgen.lexing.plan import Finders, First, Longest, Scanner, Winner
from llgen.lexing.token_pattern import TokenPattern


def plan_scanner(grammar: Grammar, lexicon: Lexicon, sets: Sets) -> Scanner:
    """The fastest scanner that is provably right, and what is amiss with the tokens."""
    scanner = _as_defined(grammar, lexicon)
    if scanner.modes:
        return _sped_up_by_mode(grammar, scanner, lexicon.overlaps)
    patterns, overlaps, winner = scanner.patterns, lexicon.overlaps, scanner.winner
    try:
        matching = (
            FirstMatch(patterns, overlaps, winner.keywords)
            if isinstance(winner, First)
            else LongestMatch(patterns, overlaps)
        )
    except OverBudget:
        return scanner
    context = find_context(grammar, sets) if grammar.contextual else None
    scanner = _sped_up(scanner, matching, context)
    apart = scanner.contextual or isinstance(scanner.winner, First)
    return replace(
        scanner,
        diagnostics=(*scanner.diagnostics, *_overlaps(grammar, matching, context)),
        overruns=find_overruns(
            patterns, matching.overlapping.__getitem__, overlaps.alphabet, apart=apart
        ),
    )


def _as_defined(grammar: Grammar, lexicon: Lexicon) -> Scanner:
    """The scanner that does just what the grammar says, with no shortcut."""
    kinds, patterns = lexicon.kinds, lexicon.kinds.patterns
    as_antlr = grammar.token_order is TokenOrder.AS_DEFINED
    winner: Winner = Longest(ascii_case=as_antlr)
    wanted: set[TokenPattern] = set()
    if grammar.token_order is TokenOrder.FIRST_MATCH:
        patterns = patterns if grammar.contextual else _used_patterns(grammar, patterns)
        keywords = keywords_of(patterns, lexicon.overlaps)
        wanted = _wanted_keywords(grammar, keywords)
        winner = First(keywords, tuple(sorted(p.kind for p in wanted)))
    layout = plan_layout(grammar, lexicon.vocabulary, patterns)
    supplied = layout.mask if layout else 0
    given = {p.token.name for p in wanted} | {p.token.yields for p in patterns}
    atomic = warnings.atomic_tokens(patterns)
    return Scanner(
        lexicon.vocabulary,
        diagnostics=(
            *lexicon.diagnostics,
            *warnings.ignored_but_used(grammar, given),
            *surprises.foreign_syntax(patterns),
            *warnings.slow_patterns(() if as_antlr else patterns),
            *map(warnings.needs_python_3_11, atomic),
        ),
        pieces={
            name: mask
            for name, mask in kinds.masks.items()
            if mask.bit_count() > 1 or kinds.names[mask.bit_length() - 1] != name
        },
        unwritten=tuple(
            token.name
            for token in grammar.tokens
            if token.origin is Origin.EXTERNAL
            and not (kinds.masks[token.name] & supplied or token.name in given)
            and not as_antlr
        ),
        atomic_tokens=tuple(token.name for token in atomic),
        patterns=patterns,
        # ANTLR's tokens may be empty, which only the lexer with modes allows for.
        modes=plan_modes(grammar, patterns) if as_antlr or grammar.has_modes else (),
        contextual=grammar.contextual,
        winner=winner,
        layout=layout,
        line_ends=lexicon.line_ends,
    )


def _sped_up(
    scanner: Scanner, matching: LongestMatch, context: Context | None
) -> Scanner:
    """Drops the context if that changes no valid input, and then tries the bulk scanner."""
    longest = matching.as_longest() if isinstance(matching, FirstMatch) else matching
    layout, winner = scanner.layout, scanner.winner
    as_lark, supplied = (layout.as_lark, layout.mask) if layout else (False, 0)
    if as_lark or (isinstance(winner, First) and winner.wanted):
        longest = None
    if longest and not (context and context_matters(longest, context, supplied)):
        scanner = replace(scanner, contextual=False)
        if bulk := plan_bulk(longest):
            patterns = longest.patterns
            return replace(scanner, patterns=patterns, winner=Longest(), method=bulk)
    return scanner


def _sped_up_by_mode(grammar: Grammar, scanner: Scanner, overlaps: Overlaps) -> Scanner:
    """Gives each mode a finder, unless the context or Lark's order has a say."""
    patterns, modes = scanner.patterns, scanner.modes

    def overlapping(pattern: TokenPattern) -> list[TokenPattern]:
        met = (p for mode in modes if pattern in mode.patterns for p in mode.patterns)
        others = dict.fromkeys(p for p in met if p is not pattern)
        return [p for p in others if overlaps.start_alike(pattern, p)]

    apart = scanner.contextual or isinstance(scanner.winner, First)
    found = [*scanner.diagnostics, *unentered_modes(modes)]
    if modes[1:] and grammar.token_order is not TokenOrder.AS_DEFINED:
        found += untried_tokens(grammar, scanner.vocabulary, patterns)
    overruns = find_overruns(patterns, overlapping, overlaps.alphabet, apart=apart)
    scanner = replace(scanner, diagnostics=tuple(found), overruns=overruns)
    if apart:
        return scanner
    finders = {mode.name: plan_finder(mode.patterns) for mode in modes}
    found += lost_tokens(grammar, modes, finders)
    scanner = replace(scanner, diagnostics=tuple(found))
    only = finders[modes[0].name]
    has_automata = any(pattern.automaton for pattern in patterns)
    if grammar.has_modes or has_automata or not only.is_complete:
        return replace(scanner, method=Finders(finders))
    bulk = Bulk(
        only.tokens, only.skip, patterns, {}, only.finds_ignored, by_initial=False
    )
    return replace(scanner, modes=(), method=bulk)


def _used_patterns(
    grammar: Grammar, patterns: tuple[TokenPattern, ...]
) -> tuple[TokenPattern, ...]:
    """Without those that only unreachable rules have, which could hide the others."""
    rule = grammar.rule
    names = reachable(grammar.starts, lambda name: callees(rule[name], predicates=True))
    used = set(used_tokens(*(rule[name] for name in names), predicates=True))
    used |= {grammar.indent.newline} if grammar.indent else set()
    return tuple(
        p
        for p in patterns
        if p.token.ignored or p.token.commands or p.token.name in used
    )


def _wanted_keywords(
    grammar: Grammar, keywords: dict[TokenPattern, list[TokenPattern]]
) -> set[TokenPattern]:
    hosted = (
        k for host, own in keywords.items() if not host.token.ignored for k in own
    )
    used = set(used_tokens(*grammar.rules))
    return {k for k in hosted if k.token.ignored and k.token.name in used}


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
