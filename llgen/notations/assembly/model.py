"""From the statements of a file in any notation to the model."""

from collections.abc import Sequence
from dataclasses import replace

from llgen.grammar.codes import Code
from llgen.grammar.empty_rounds import without_empty_rounds
from llgen.grammar.model import (
    Grammar,
    OperatorBinding,
    Origin,
    Rule,
    TiePolicy,
    TokenOrder,
    used_tokens,
)
from llgen.grammar.patterns import Characters, Joined
from llgen.grammar.source import Span
from llgen.notations.assembly.as_lark.loops import share_loops
from llgen.notations.assembly.as_lark.names import declared_literals
from llgen.notations.assembly.as_lark.order import has_extensions, with_trials
from llgen.notations.assembly.case_folding import in_any_case
from llgen.notations.assembly.definitions import Definitions
from llgen.notations.assembly.differences import Differences
from llgen.notations.assembly.directives import Directives
from llgen.notations.assembly.explicit_end import preferring_explicit_end
from llgen.notations.assembly.imports import Importer
from llgen.notations.assembly.lexical.promotion import (
    promoted,
    with_token_names,
    without_token_lists,
)
from llgen.notations.assembly.lexical.prose import report_prose
from llgen.notations.assembly.lexical.words import warn_of_split_words
from llgen.notations.assembly.missing.assumptions import with_assumptions
from llgen.notations.assembly.modes import use_commanding_tokens, with_modes
from llgen.notations.assembly.rules import Lowering
from llgen.notations.assembly.starts import (
    chosen_starts,
    default_starts,
    needed_by_starts,
    note_small_start,
    reached,
    without_spent,
)
from llgen.notations.assembly.terminals import Terminals
from llgen.notations.assembly.token_patterns import TokenPatterns
from llgen.notations.assembly.white_space import implied_tokens, skips_spaces, will_skip
from llgen.notations.reading.faults import Faults
from llgen.notations.reading.syntax import Draft, Ignore, has_leading_bar, names
from llgen.options import Settings


def assemble(
    draft: Draft,
    notation: str,
    importer: Importer,
    settings: Settings,
    *,
    by_hand: bool = False,
) -> Grammar:
    """A file that was typed `by_hand` also gets a list of what was assumed about it."""
    faults = Faults(draft.diagnostics)
    like_lark = notation in ("llg", "lark", "antlr")
    directives = Directives(draft.statements, faults)
    head = next(
        (d.name.text for d in draft.definitions if d.prose or not d.is_token), ""
    )
    draft, listed = without_token_lists(draft, faults)
    written = importer.definitions(draft, faults)
    if draft.open_starts:
        written = needed_by_starts(written, draft, settings.start)
    named = with_token_names(written) if by_hand and not like_lark else written
    definitions = promoted(named, draft, listed, habits=not like_lark)
    holders = {name for name, each in written.items() if not each.is_token}
    definitions |= directives.indent_definitions(definitions)
    ignores = [each for each in draft.statements if isinstance(each, Ignore)]
    as_lark = directives.has("%lark_order") or (
        notation == "lark" and _is_larks_own(directives, definitions)
    )
    token_order = TokenOrder.FIRST_MATCH if as_lark else TokenOrder.LONGEST
    if as_antlr := directives.has("%antlr_order"):
        token_order = TokenOrder.AS_DEFINED
    if as_lark:
        definitions |= declared_literals(definitions)
    patterns = TokenPatterns(
        definitions, faults, token_order, holders if like_lark else None
    )
    terminals = Terminals(definitions, patterns, faults, supplied=notation == "pgen")
    differences = Differences(
        definitions, faults, patterns, will_skip(definitions, ignores)
    )
    placeholders = settings.placeholders
    if placeholders is None:
        placeholders = notation == "lark" or directives.has("%placeholders")
    lowering = Lowering(
        definitions,
        terminals,
        differences,
        faults,
        shaped=like_lark,
        placeholders=placeholders,
        keep_all=settings.keep_all_tokens,
    )
    if as_lark:  # a literal in a rule may mean the token of such a line
        terminals.ignore(ignores)
    rules = lowering.rules()
    if not rules:
        advice = None
        if like_lark and definitions:
            advice = (
                "a name in upper case defines a token, and one in lower case a rule"
            )
        if holders:
            advice = "a parser needs a rule that uses the tokens, and is none itself"
        span = Span(draft.source, 0, 0)
        faults.stop(Code.SYNTAX, "the grammar has no rules", span, advice)

    if not as_lark:
        terminals.ignore(ignores)
    indent = directives.indent(terminals)
    levels = directives.levels(terminals, lowering.precedences.values())
    soft = directives.tokens("%soft", terminals)
    directives.reserve(terminals)
    use_commanding_tokens(definitions, terminals, faults)
    greedy = directives.tokens("%greedy", terminals)
    if directives.is_bare("%greedy"):
        greedy = frozenset(terminals.used)
    ordered = directives.ordered(rules)
    lalr_ties = as_lark and not soft and _is_larks_own(directives, definitions)
    lalr_ties = lalr_ties and not any(_builds_values(rule) for rule in rules)
    if not lalr_ties:
        _warn_of_priorities(rules, faults)
    if notation == "lark" and not lalr_ties:
        ordered = frozenset(rule.name for rule in rules)
    starts = directives.starts({rule.name: rule for rule in rules})
    starts = chosen_starts(settings.start, rules, draft.source, faults) or starts
    if not starts:
        headless = rules[0].name != head
        starts = default_starts(
            rules, notation, every=draft.open_starts, headless=headless
        )
        if draft.open_starts:
            note_small_start(rules, starts, faults)
    report_prose(definitions, [*starts, *draft.ignored_names], faults)
    ranked = directives.with_precedences(rules, lowering.precedences, levels, terminals)
    ranked = share_loops(ranked, lowering.loops) if lowering.loops else ranked
    if excepted := differences.rules:  # an exception leaves no call of them
        ranked = without_spent(ranked, starts, excepted)
        ordered &= {rule.name for rule in ranked}
    if notation != "antlr":
        _warn_of_unused_tokens(
            definitions, [*terminals.used, *draft.ignored_names], faults
        )
        _warn_of_leading_bars(draft, faults)
    by_position = directives.has("%antlr_precedence")
    if not by_position:
        _refuse_associativity(definitions, faults)

    wanted = set(used_tokens(*rules, predicates=True))
    wanted |= {indent.newline} if indent else set()
    tokens = with_modes(terminals, definitions, draft.statements, wanted, faults)
    if not like_lark and not ignores:
        tokens += implied_tokens(tokens, indent, Span(draft.source, 0, 0))
    skips = skips_spaces(tokens)
    if not like_lark and not faults.errors and (skips or not ignores):
        warn_of_split_words(definitions, starts, skips, faults)
    of_characters = not like_lark and any(
        token.origin is Origin.INLINE
        and isinstance(token.pattern, Characters | Joined)
        and (isinstance(token.pattern, Characters) or not token.ignored)
        for token in tokens
    )
    contextual = (notation == "lark" or of_characters) and not as_antlr
    contextual = contextual or directives.has("%contextual")
    if as_lark:
        tokens = with_trials(tokens, terminals.pasted)
    if settings.ignore_case:
        tokens = tuple(map(in_any_case, tokens))
    asked = directives.has("%lark_order") or settings.lexer is not None
    grammar = Grammar(
        draft.source,
        notation,
        ranked,
        tokens,
        starts,
        levels=levels,
        greedy=greedy,
        implied_greedy=notation in ("lark", "pgen"),
        ordered=ordered,
        tie_policy=TiePolicy.LALR if lalr_ties else TiePolicy.DIRECTIVES,
        soft=soft,
        contextual=settings.lexer == "contextual" if settings.lexer else contextual,
        token_order=token_order,
        warns_of_hidden_tokens=as_lark and not asked,
        operator_binding=(
            OperatorBinding.BY_POSITION if by_position else OperatorBinding.BY_LEVELS
        ),
        raw_line_ends=as_antlr,
        allows_unproductive_rules=by_position,  # as ANTLR does
        brief_reports=as_antlr,
        # ANTLR has no limit, so its grammars are often ambiguous at every turn.
        max_steps=2_000 if by_position else 200,
        indent=indent,
        preamble=tuple(importer.preamble),
        imports=tuple(importer.files),
        absent_imports=tuple(dict.fromkeys(importer.absent)),
        diagnostics=faults.diagnostics,
        as_read=draft.as_read,
    )
    if as_antlr and grammar.contextual:
        message = "tokens in ANTLR's order cannot be scanned by context"
        faults.stop(Code.UNSUPPORTED, message, grammar.rules[0].span)
    if draft.prefers_explicit_end:
        grammar = preferring_explicit_end(grammar)
    if by_hand:
        return with_assumptions(grammar, definitions | written, bool(ignores))
    if not draft.empty_rounds:
        return grammar
    ending = without_empty_rounds(grammar).rules
    ending = without_spent(ending, starts, reached(ranked, *starts))
    return replace(grammar, rules=ending, ordered=frozenset(r.name for r in ending))


def _is_larks_own(directives: Directives, definitions: Definitions) -> bool:
    """A .lark file that uses llgen's ways to decide and to build was written for llgen."""
    return not (
        any(map(directives.has, ("%longest", "%antlr_order", "%antlr_precedence")))
        or directives.has_levels()
        or has_extensions(definitions.values())
    )


def _builds_values(rule: Rule) -> bool:
    return bool(rule.type) or any(each.class_name for each in rule.alternatives)


def _warn_of_priorities(rules: Sequence[Rule], faults: Faults) -> None:
    for rule in rules:
        if rule.priority:
            message = f"the priority of the rule {rule.kind} has no effect"
            advice = "resolve a conflict with %left, %right, %greedy or a predicate"
            faults.warning(Code.UNSUPPORTED, message, rule.span, advice)


def _refuse_associativity(definitions: Definitions, faults: Faults) -> None:
    for body in (each.body for each in definitions.values() if each.body):
        for span in (option.right for option in body.options if option.right):
            message = "%right ends an alternative only under %antlr_precedence"
            advice = 'give the operator a line of its own, as in %right "^"'
            faults.error(Code.BAD_DIRECTIVE, message, span, advice)


def _warn_of_unused_tokens(
    definitions: Definitions, used: Sequence[str], faults: Faults
) -> None:
    """The model leaves such tokens out, so no later stage could."""
    mentioned = {*used, *(n for each in definitions.values() for n in names(each.body))}
    for name, token in definitions.items():
        is_own = (
            token.is_token and token.body and not token.imported and not token.prose
        )
        if is_own and name not in mentioned:
            message = f"no rule uses the token {name}, so it is never matched"
            advice = f"use it, remove it, or skip it with %ignore {name}"
            faults.warning(Code.UNREACHABLE, message, token.name.span, advice)


def _warn_of_leading_bars(draft: Draft, faults: Faults) -> None:
    """Other tools allow a bar before the first alternative; here that adds an empty one."""
    for each in draft.definitions:
        if each.body and has_leading_bar(each):
            message = f"the first alternative of {each.name.text} is empty"
            advice = 'remove the first "|", or put the empty alternative last'
            faults.warning(Code.SYNTAX, message, each.body.options[0].span, advice)
