"""What a notation cannot say of a grammar."""

from collections.abc import Iterator

from llgen.grammar.codes import Code
from llgen.grammar.diagnostics import Diagnostic, warning
from llgen.grammar.model import (
    Alternative,
    AtEnd,
    Condition,
    Grammar,
    Label,
    Lookahead,
    Nonterminal,
    Repeat,
    Rule,
    Shape,
    Terminal,
    TokenOrder,
    walk_rule,
)
from llgen.grammar.patterns import Text
from llgen.grammar.source import Span
from llgen.notations.printing.directives import (
    directive_lines,
    is_contextual_anyway,
    is_larks_own,
)
from llgen.notations.printing.rules import keeps_all
from llgen.notations.printing.spelling import Spelling

_ACCEPTS_MORE = "so the grammar may accept more, or have conflicts"


def losses(grammar: Grammar, spelling: Spelling) -> Iterator[Diagnostic]:
    """One warning for each kind of thing that is lost, at its first place."""
    first: dict[str, Span] = {}
    if spelling.notation != "llg":
        for message, span in _lost(grammar, spelling):
            first.setdefault(message, span)
    for message, span in first.items():
        yield warning(Code.UNSUPPORTED, f"{spelling.notation} notation {message}", span)

    for rule in grammar.rules if spelling.like_lark else ():
        drops = any(isinstance(p, Terminal) and not p.keep for p in walk_rule(rule))
        keeps_more = drops and keeps_all(rule, grammar, spelling)
        is_renamed = rule.template and rule.shape is Shape.COLLAPSE
        if keeps_more or (is_renamed and _names_a_node(rule, grammar)):
            change = (
                "keep more tokens" if keeps_more else "have that name as their kind"
            )
            message = f"{rule.name} is printed as {spelling.rules[rule.name]}: its nodes {change}"
            yield warning(Code.UNSUPPORTED, message, rule.span)


def _names_a_node(rule: Rule, grammar: Grammar) -> bool:
    """Whether a `?rule` may leave a node that has no alias."""

    def passes_on(alternative: Alternative) -> bool:
        match alternative.body.items:
            case (Nonterminal(name),):
                return grammar.rule[name].shape is not Shape.SPLICE
        return False

    return not all(each.alias or passes_on(each) for each in rule.alternatives)


def _lost(grammar: Grammar, spelling: Spelling) -> Iterator[tuple[str, Span]]:
    code = "has no Python code or labels: they are left out"
    shape = "does not shape the tree: it will hold every rule and token"
    yield from ((code, each.span) for each in grammar.preamble)
    for rule in grammar.rules:
        if rule.type:
            yield code, rule.type.span
        if rule.shape is not Shape.NODE and not spelling.like_lark:
            yield shape, rule.span
        for alternative in rule.alternatives:
            for each in alternative.code:
                yield code, each.span
            if alternative.groups_right and not spelling.like_lark:
                yield "has no %right after an alternative", alternative.span
            if alternative.alias and not spelling.like_lark:
                yield shape, alternative.span
            elif alternative.class_name:
                yield "has no typed nodes: aliases are in lower case", alternative.span
        for part in walk_rule(rule):
            match part:
                case Label():
                    yield code, part.span
                case AtEnd() if not spelling.like_lark and (
                    spelling.notation != "bnf" or spelling.quoting
                ):
                    pass
                case Lookahead() if spelling.like_lark:
                    yield "has predicates only in llgen, not in Lark itself", part.span
                case Lookahead() | Condition():
                    yield f"has no such predicates, {_ACCEPTS_MORE}", part.span
                case Terminal(keep=False) if not spelling.like_lark:
                    yield shape, part.span
                case Repeat(lazy=True) if not spelling.like_lark:
                    yield "has no lazy repetition in rules", part.span
                case Repeat() if part.placeholders and not spelling.like_lark:
                    yield shape, part.span
    span = grammar.rules[0].span
    if spelling.like_lark:
        for word in (line.split()[0] for line in directive_lines(grammar, spelling)):
            yield f"has {word} only in llgen, not in Lark itself", span
    patterns = [
        t for t in grammar.tokens if not (t.ignored or isinstance(t.pattern, Text))
    ]
    if patterns and not grammar.contextual and is_contextual_anyway(grammar, spelling):
        message = "scans this grammar by context, so a keyword may also pass for a name"
        yield message, patterns[0].span
    changes_order = spelling.notation == "lark" != grammar.notation
    if (
        patterns
        and changes_order
        and grammar.token_order is not TokenOrder.FIRST_MATCH
        and is_larks_own(grammar)
    ):
        message = (
            "takes the first token that matches, unless you add %longest for llgen"
        )
        yield message, patterns[0].span
