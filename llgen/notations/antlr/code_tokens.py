"""Code in any of ANTLR's target languages, cut into tokens and into functions.

The language is not known, so this reads what Java, C#, C++, Python, JavaScript, Go and
the others have in common.
"""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

STRING = '""'  # the text of every string's token
OPENERS, CLOSERS = ("(", "[", "{"), (")", "]", "}")
# Words that can stand before a bracket without being the name of a function.
_KEYWORDS = """
    and as assert await case catch do else elif except finally for foreach func function
    guard if import in is lambda let lock not or return sizeof switch synchronized try
    typeof using var while with yield
"""
KEYWORDS = frozenset(_KEYWORDS.split())
_TOKEN = re.compile(
    r"""
      (?P<comment> //[^\n]* | /\*.*?(?:\*/|\Z) | (?<![.\w])\#[^\n]* )
    | (?P<prefix> [fF][rR]? | [rR][fF] | \$@? )?
      (?P<string> (?P<triple>\"{3}|'{3}) .*? (?:(?P=triple)|\Z) | `[^`]*`
                | "(?:\\.|[^"\\\n])*"? | '(?:\\.|[^'\\\n])*' )
    | (?P<generics> (?<=\w) <[\w\s,.:<>?*\[\]]{0,100}> (?=\() )
    | (?P<member> \?\. | -> (?=\w) | :: )
    | \$?\w+ | \+\+ | -- | => | (?:<<|>>|[-+*/%&|^:!=<>])?=+ | \\. | \S
    """,
    re.VERBOSE | re.DOTALL,
)
_INTERPOLATED = re.compile(r"\{([^{}]*)\}")
_MAX_HEAD = 12  # tokens between a function's parameters and its body


class CodeToken(NamedTuple):
    """`indent` is the column of the first token of a line, and None for the others."""

    text: str
    indent: int | None = None

    @property
    def is_name(self) -> bool:
        return self.text.lstrip("$").isidentifier()


class Function(NamedTuple):
    name: str
    body: Sequence[CodeToken]


def code_tokens(code: str) -> list[CodeToken]:
    """Without comments, and with `.` for each of `->`, `::` and `?.`.

    What a string interpolates, as in `f"{x}"`, follows the string as code.
    """
    tokens: list[CodeToken] = []
    end = 0
    for match in _TOKEN.finditer(code):
        if match["comment"] or match["generics"]:
            continue
        line_break = code.rfind("\n", end, match.start())
        indent = None if line_break < 0 else match.start() - line_break - 1
        text = STRING if match["string"] else "." if match["member"] else match[0]
        tokens.append(CodeToken(text, indent))
        end = match.end()
        if match["string"] and (match["prefix"] or match[0].startswith("`")):
            for inner in _INTERPOLATED.findall(match["string"]):
                tokens += (CodeToken(","), *code_tokens(inner))
    return tokens


def split_functions(
    tokens: Sequence[CodeToken],
) -> tuple[list[Function], list[CodeToken]]:
    """The functions that some declarations define, and all that is outside them."""
    closers = dict(_bracket_pairs(tokens))
    functions, outside, index = [], [], 0
    while index < len(tokens):
        if body := _body(tokens, index, closers):
            functions.append(Function(tokens[index].text, tokens[body]))
            outside.append(CodeToken(";"))
            index = body.stop
        else:
            outside.append(tokens[index])
            index += 1
    return functions, outside


def _bracket_pairs(tokens: Sequence[CodeToken]) -> Iterator[tuple[int, int]]:
    opened = []
    for index, token in enumerate(tokens):
        if token.text in OPENERS:
            opened.append(index)
        elif token.text in CLOSERS and opened:
            yield opened.pop(), index


def _body(
    tokens: Sequence[CodeToken], name: int, closers: dict[int, int]
) -> slice | None:
    """Where the body is, if the token at `name` is a function's name in its definition."""
    before = tokens[name - 1].text if name else ""
    after = [token.text for token in tokens[name + 1 : name + 4]]
    if not tokens[name].is_name or tokens[name].text in KEYWORDS:
        return None
    if after == ["=", "function", "("]:
        parameters = name + 3
    elif after[:1] == ["("] and before not in (".", "new", "if", "="):
        parameters = name + 1
    else:
        return None
    start = closers.get(parameters, len(tokens)) + 1
    if before == "def":
        return _indented(tokens, name, start)
    for index in range(start, min(start + _MAX_HEAD, len(tokens))):
        token = tokens[index]
        if token.text == "{" and index in closers:
            return slice(index, closers[index] + 1)
        if token.text == "=>":  # C#'s, before one expression
            ends = (n for n in range(index, len(tokens)) if tokens[n].text == ";")
            return slice(index, next(ends, len(tokens)))
        is_type = token.is_name or token.text in ":.,<>[]*?|"  # or `throws X`, `const`
        if not is_type or token.text in KEYWORDS or token.indent is not None:
            break
    return None


def _indented(tokens: Sequence[CodeToken], name: int, start: int) -> slice:
    """The body of a `def` in Python, which ends at a line that is no further in."""
    own = tokens[name - 1].indent or 0
    for index in range(start, len(tokens)):
        if (indent := tokens[index].indent) is not None and indent <= own:
            return slice(start, index)
    return slice(start, max(start, len(tokens)))
