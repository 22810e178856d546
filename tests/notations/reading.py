"""Views of a grammar that the tests of the readers compare."""

from llgen.grammar.diagnostics import GrammarError
from llgen.grammar.model import (
    Choice,
    Condition,
    Label,
    Lookahead,
    Nonterminal,
    Repeat,
    Sequence,
    Terminal,
)
from llgen.notations import read_text


def outline(part):
    """Rules are in angle brackets, and a token that the tree drops has a minus."""
    match part:
        case Terminal(name, _, keep):
            return name if keep else f"-{name}"
        case Nonterminal(name):
            return f"<{name}>"
        case Sequence(items):
            return " ".join(map(outline, items))
        case Choice(options):
            return f"({' | '.join(map(outline, options))})"
        case Repeat(item, least, most):
            return f"{{{outline(item)}}}{least}..{'' if most is None else most}"
        case Label(name, item, collects):
            return f"{name}{'+' * collects}={outline(item)}"
        case Lookahead(body, negated):
            return f"{'!' if negated else '&'}({outline(body)})"
        case Condition(code):
            return f"&{{{code.text}}}"


def rules(text, notation):
    grammar = read_text(text, notation=notation)
    assert not grammar.diagnostics
    return {r.name: [outline(a.body) for a in r.alternatives] for r in grammar.rules}


def diagnostics(text, notation, **options):
    try:
        return read_text(text, notation=notation, **options).diagnostics
    except GrammarError as error:
        return error.diagnostics


def places(text, notation, **options):
    found = diagnostics(text, notation, **options)
    return [(each.line, each.column, each.code) for each in found]


def tree(value):
    """A tree of llgen's as nested tuples."""
    if value is None:
        return None
    if hasattr(value, "children"):
        return value.kind, [tree(child) for child in value.children]
    return value.text


def accepts(parser, text):
    try:
        parser.parse(text)
    except parser.ParseError:
        return False
    return True
