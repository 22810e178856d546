"""Whether a BNF or EBNF grammar sees to white space itself."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from llgen.grammar.codes import Code
from llgen.grammar.diagnostics import Diagnostic
from llgen.grammar.model import Grammar, Indent, Origin, TokenDefinition
from llgen.grammar.patterns import (
    Characters,
    Either,
    Joined,
    Nested,
    Part,
    Pattern,
    Recursion,
    Regex,
    Repeated,
    Text,
)
from llgen.grammar.source import Span
from llgen.grammar.wording import primed
from llgen.notations.assembly.definitions import Definitions
from llgen.notations.assembly.regexes import can_begin_with
from llgen.notations.reading.syntax import Ignore, Inline, symbols

_SKIPPED = Regex(r"\s+")
_SKIPPED_IN_LINE = Regex(r"[ \t\f]+")  # under %indent, where line ends are tokens
_WHITE = " \t\n\r\f\v"


def implied_tokens(
    tokens: Sequence[TokenDefinition], indent: Indent | None, span: Span
) -> tuple[TokenDefinition, ...]:
    """The token that BNF and EBNF skip, unless the grammar spells white space out."""
    newline = indent.newline if indent else None
    patterns = (t.pattern for t in tokens if t.pattern and t.name != newline)
    if any(map(_matches_white_space, patterns)):
        return ()
    pattern = _SKIPPED_IN_LINE if indent else _SKIPPED
    name = primed(f"/{pattern.source}/", [token.name for token in tokens])
    return (TokenDefinition(name, pattern, Origin.INLINE, span, ignored=True),)


def unskipped_space_note(grammar: Grammar) -> Iterator[Diagnostic]:
    """Says which token turned the skipping of white space off, if one did."""
    if any(token.ignored for token in grammar.tokens):
        return
    white = [t for t in grammar.tokens if t.pattern and _matches_white_space(t.pattern)]
    if not white:
        cause, line = f"the file is read as {grammar.notation}", r"%ignore /\s+/"
    else:
        cause, line = f"{white[0].name} can match some", r"%ignore /[ \t]+/"
    message = f"white space is not skipped, since {cause}"
    span = white[0].span if white else grammar.rules[0].span
    if any(t.pattern and _matches_white_space(t.pattern, " \t") for t in white):
        message += r"; to skip it all the same, add the line %ignore /\s+/"
        yield Diagnostic("note", Code.WHITE_SPACE, message, span)
    else:  # a grammar that spells no space, but at most its line ends, means to skip it
        advice = f"to skip it, add the line: {line}"
        note = Diagnostic("note", Code.WHITE_SPACE, message, span, help=advice)
        yield replace(note, additions=(line,))


def can_match_space(symbol: Inline) -> bool:
    return _matches_white_space(symbol.pattern)


def will_skip(definitions: Definitions, ignores: Sequence[Ignore]) -> bool:
    """Whether anything will be skipped, as far as can be told before the tokens are known."""
    if ignores:
        return any(option.items for each in ignores for option in each.body.options)
    rules = (each.body for each in definitions.values() if not each.is_token)
    inline = (
        s for body in rules if body for s in symbols(body) if isinstance(s, Inline)
    )
    return not any(_matches_white_space(symbol.pattern) for symbol in inline)


def skips_spaces(tokens: Sequence[TokenDefinition]) -> bool:
    return any(t.ignored and t.pattern and _begins_white(t.pattern) for t in tokens)


def _matches_white_space(pattern: Pattern, white: str = _WHITE) -> bool:
    """Whether a token can begin with white space, or is a literal that ends in it.

    White space in the middle, as in a quoted string, is not between tokens.
    """
    if isinstance(pattern, Text):
        return pattern.text != pattern.text.strip(white)
    return _begins_white(pattern, white)


def _begins_white(pattern: Pattern, white: str = _WHITE) -> bool:
    match pattern:
        case Text(text):
            return text != text.lstrip(white)
        case Regex():
            return can_begin_with(pattern, white)
        case Characters(ranges):
            return any(low <= ord(c) <= high for low, high in ranges for c in white)
        case Either(options):
            return any(_begins_white(each, white) for each in options)
        case Recursion():
            return False
        case Repeated(part) | Part(_, part):
            return _begins_white(part, white)
        case Nested(brackets, first):
            return _begins_white(brackets[first].opener, white)
        case Joined(parts):
            for part in parts:
                if _begins_white(part, white):
                    return True
                if not isinstance(part, Repeated) or part.least:
                    break
            return False
