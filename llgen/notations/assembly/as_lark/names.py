"""The types that Lark gives to tokens that have no name: PLUS, IF, `__ANON_0`."""

import unicodedata
from collections.abc import Callable, Mapping
from dataclasses import replace

from llgen.grammar.patterns import Pattern, Text
from llgen.notations.assembly.as_lark.traversal import items_of_rules
from llgen.notations.assembly.definitions import Definitions
from llgen.notations.reading.syntax import Inline, choice, only_item

_PUNCTUATION = {
    **{"(": "LPAR", ")": "RPAR", "[": "LSQB", "]": "RSQB"},
    **{"{": "LBRACE", "}": "RBRACE", "<": "LESSTHAN", ">": "MORETHAN"},
    **{"+": "PLUS", "-": "MINUS", "*": "STAR", "/": "SLASH", "%": "PERCENT"},
    **{"=": "EQUAL", "&": "AMPERSAND", "|": "VBAR", "^": "CIRCUMFLEX", "~": "TILDE"},
    **{".": "DOT", ",": "COMMA", ":": "COLON", ";": "SEMICOLON"},
    **{"?": "QMARK", "!": "BANG", "@": "AT", "#": "HASH", "$": "DOLLAR"},
    **{'"': "DBLQUOTE", "'": "QUOTE", "`": "BACKQUOTE"},
    **{"\\": "BACKSLASH", "_": "UNDERSCORE"},
    **{" ": "SPACE", "\t": "TAB", "\n": "NEWLINE", "\r\n": "CRLF"},
}
_INITIAL_CATEGORIES = ("Lu", "Ll", "Lt", "Lm", "Lo", "Mn", "Mc", "Pc")
_WORD_CATEGORIES = (*_INITIAL_CATEGORIES, "Nd", "Nl")


def anonymous_names(
    definitions: Definitions,
    ignored: Mapping[str, int],
    find: Callable[[Inline], str | None],
) -> dict[str, str]:
    """Lark's name for each token that has no definition.

    `ignored` numbers the `%ignore` lines, and `find` gives the token of a terminal.
    """
    found = {name: f"__IGNORE_{number}" for name, number in ignored.items()}
    taken = {
        n for n, d in definitions.items() if d.is_token and d.body and not d.hidden
    }
    numbered = 0
    for item in items_of_rules(definitions):
        if not isinstance(item, Inline):
            continue
        token = find(item) or item.text
        if token in found or token in definitions:
            continue
        name = _natural_name(item.pattern)
        if name is None or name in taken:
            name, numbered = f"__ANON_{numbered}", numbered + 1
        found[token] = name
        taken.add(name)
    return found


def declared_literals(definitions: Definitions) -> Definitions:
    """After `%declare IF`, the name that Lark gives to "if" makes the two one token."""
    declared = {n for n, d in definitions.items() if d.is_token and d.body is None}
    if not declared:
        return {}
    bodies = (only_item(d.body) for d in definitions.values() if d.is_token and d.body)
    named = {body.pattern for body in bodies if isinstance(body, Inline)}
    found: Definitions = {}
    for item in items_of_rules(definitions):
        if isinstance(item, Inline) and item.pattern not in named:
            name = _natural_name(item.pattern)
            if name in declared and name not in found:
                body = choice([item], item.span)
                found[name] = replace(definitions[name], body=body)
    return found


def _natural_name(pattern: Pattern) -> str | None:
    if not isinstance(pattern, Text):
        return None
    if pattern.text in _PUNCTUATION:
        return _PUNCTUATION[pattern.text]
    first, *rest = map(unicodedata.category, pattern.text)
    is_word = first in _INITIAL_CATEGORIES and all(c in _WORD_CATEGORIES for c in rest)
    return pattern.text.upper() if is_word else None
