"""Why a grammar gets no plain parser."""

from collections.abc import Iterator
from dataclasses import replace

from llgen.grammar.codes import Code
from llgen.grammar.diagnostics import Diagnostic, error
from llgen.grammar.model import Condition, Grammar, Lookahead, Origin, walk_rule
from llgen.grammar.source import Span
from llgen.lexing.plan import First, Scanner

_CONFLICTS = (
    Code.FIRST_FIRST,
    Code.FIRST_FOLLOW,
    Code.EMPTY_ALTERNATIVES,
    Code.LEFT_RECURSION,
)
_REWRITE = (
    "--plain takes only LL(1) grammars; "
    "`llgen rewrite` removes left recursion and common prefixes"
)


def for_plain(diagnostic: Diagnostic) -> Diagnostic:
    """A finding of the strict check, with the help that suits `--plain`."""
    if diagnostic.code not in _CONFLICTS or diagnostic.severity != "error":
        return diagnostic
    advice = (diagnostic.help or "").replace("--strict", "--plain")
    return replace(diagnostic, help=f"{advice}\n{_REWRITE}".strip())


def unsupported(grammar: Grammar, scanner: Scanner) -> list[Diagnostic]:
    """An error at the first use of each thing that only the default parser has."""
    first: dict[str, Span] = {}
    for feature, span in _features(grammar, scanner):
        first.setdefault(feature, span)
    return [
        error(
            Code.UNSUPPORTED,
            f"a plain parser cannot have {feature}",
            span,
            "leave out --plain",
        )
        for feature, span in first.items()
    ]


def _features(grammar: Grammar, scanner: Scanner) -> Iterator[tuple[str, Span]]:
    for code in grammar.preamble:
        yield "Python code", code.span
    for rule in grammar.rules:
        if rule.type:
            yield "Python code", rule.type.span
        for alternative in rule.alternatives:
            for code in alternative.code:
                yield "Python code", code.span
            if alternative.class_name:
                yield "a class for an alternative", alternative.span
        for part in walk_rule(rule):
            if isinstance(part, Lookahead | Condition):
                yield "predicates", part.span
    if grammar.indent:
        yield "%indent", grammar.indent.span
    for token in grammar.tokens:
        if token.origin is Origin.EXTERNAL and not grammar.indent:
            yield "a token without a pattern", token.span
    if scanner.contextual:
        yield "tokens that depend on their place", grammar.rules[0].span
    elif grammar.has_modes:
        yield "modes or commands", grammar.rules[0].span
    elif any(mode.empty for mode in scanner.modes):
        yield "a token that can be empty", grammar.rules[0].span
    elif isinstance(scanner.winner, First):
        yield "tokens that depend on Lark's order", grammar.rules[0].span
    for pattern in scanner.patterns:
        if pattern.exhaustive:
            yield "a token whose longest match `re` may miss", pattern.token.span
