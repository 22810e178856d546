"""Parses one statement with a meta-grammar, and words its syntax errors."""

from collections.abc import Callable, Sequence
from functools import cache
from importlib.resources import files

from lark import Lark, Token, Tree, UnexpectedToken

from llgen.grammar.codes import Code
from llgen.grammar.limits import MAX_NESTING
from llgen.grammar.source import Span
from llgen.notations.reading.builder import Builder
from llgen.notations.reading.faults import Faults
from llgen.notations.reading.lexemes import Lexeme, describe_character
from llgen.notations.reading.syntax import Statement

# The help for a syntax error at this index of a statement, which may be its length.
Hint = Callable[[Sequence[Lexeme], int], str | None]

CLOSERS = {"(": ")", "[": "]", "{": "}"}
_END = "$END"
_WORDS = {
    "NAME": "a name",
    "LITERAL": "a literal",
    "REGEX": "a /pattern/",
    "NUMBER": "a number",
    "CODE": "Python code in braces",
    "TYPE": "a [type]",
    "DIRECTIVE": "a directive",
    "EMPTY": "ε",
    "SET": "a [set]",
    "ARGUMENTS": "[arguments]",
    "ACTION": "an {action}",
    _END: "the end of the definition",
}
_SEPARATORS = {"|", ")", "]", "}", ",", ";", _END}
_DEFINE = {"bnf": '"::=" or "->"', "w3c": '"::="', "pgen": '":"'}


def _meta_parser(notation: str) -> tuple[Lark, dict[str, str]]:
    """The parser, and the name that lark gave to each piece of punctuation."""
    return _load(notation if notation in ("llg", "abnf", "antlr") else "ebnf")


@cache
def _load(meta_grammar: str) -> tuple[Lark, dict[str, str]]:
    text = (files(__package__) / "meta" / f"{meta_grammar}.lark").read_text("utf-8")
    parser = Lark(
        text,
        parser="lalr",
        lexer="basic",
        keep_all_tokens=True,
        maybe_placeholders=False,
    )
    return parser, {each.pattern.value: each.name for each in parser.terminals}


def parse_statement(
    notation: str, lexemes: Sequence[Lexeme], faults: Faults, hint: Hint
) -> list[Statement]:
    """What the lexemes say; nothing, if they have a fault."""
    tree = parse_tree(notation, lexemes, faults, hint)
    built = Builder(lexemes, faults).built(tree) if tree else []
    return built if isinstance(built, list) else [built]


def parse_tree(
    notation: str, lexemes: Sequence[Lexeme], faults: Faults, hint: Hint
) -> Tree[Token] | None:
    """lark's tree, in which the position of each token is the index of its lexeme."""
    if any(lexeme.kind == "BAD" for lexeme in lexemes):
        return None
    parser, terminals = _meta_parser(notation)
    state = parser.parse_interactive("")
    opened: list[Lexeme] = []
    tree: Tree[Token]
    for index, kind in enumerate([*(lexeme.kind for lexeme in lexemes), _END]):
        try:
            tree = state.feed_token(Token(terminals.get(kind, kind), "", index))
        except UnexpectedToken:
            expected = _expected(notation, lexemes[:index])
            message, span = _complaint(lexemes, index, opened, expected)
            faults.error(Code.SYNTAX, message, span, hint(lexemes, index))
            return None
        if kind in CLOSERS:
            opened.append(lexemes[index])
        elif kind in CLOSERS.values():
            opened.pop()
        if len(opened) > MAX_NESTING:
            message = f"brackets are nested more than {MAX_NESTING} deep"
            advice = "move the inner part into a rule of its own"
            faults.error(Code.LIMIT, message, lexemes[index].span, advice)
            return None
    return tree


def _expected(notation: str, before: Sequence[Lexeme]) -> str:
    """What could follow, worked out afresh: a failed step has already made reductions."""
    parser, terminals = _meta_parser(notation)
    state = parser.parse_interactive("")
    for lexeme in before:
        state.feed_token(Token(terminals.get(lexeme.kind, lexeme.kind), ""))
    spelled = {name: text for text, name in terminals.items()}
    accepted: set[str] = state.accepts()  # type: ignore[no-untyped-call]
    kinds = {spelled.get(name, name) for name in accepted}
    if notation in ("bnf", "wirth", "w3c", "pgen"):
        kinds -= {","}
    words = []
    if {"NAME", "LITERAL", "("} <= kinds:
        words.append("a symbol")
        kinds &= _SEPARATORS
    elif "|" in kinds:
        kinds &= _SEPARATORS
    elif ":" in kinds:
        kinds = {":"}
    elif "%import" in kinds:
        return "the name of a rule or token, or a directive"
    known = {**_WORDS, "DEFINE": _DEFINE.get(notation, '"="')}
    if notation == "abnf":
        known["|"] = '"/"'
    for kind in sorted(kinds, key=lambda kind: (kind == _END, kind not in known, kind)):
        words.append(known.get(kind, f'"{kind}"'))
    return " or ".join(filter(None, (", ".join(words[:-1]), words[-1])))


def _complaint(
    lexemes: Sequence[Lexeme], index: int, opened: list[Lexeme], expected: str
) -> tuple[str, Span]:
    if index == len(lexemes):
        if opened:
            bracket = opened[-1]
            closer = CLOSERS[bracket.kind]
            message = f'this "{bracket.span.text}" is not closed: expected "{closer}"'
            return message, bracket.span
        return f"expected {expected} after {_shown(lexemes[-1])}", lexemes[-1].span
    found = lexemes[index]
    if found.kind in CLOSERS.values() and not opened:
        return f"{_shown(found)} closes no bracket", found.span
    return f"expected {expected}, found {_shown(found)}", found.span


def _shown(lexeme: Lexeme) -> str:
    text = lexeme.span.text.partition("\n")[0]
    if len(text) > 40:
        text = text[:40] + "..."
    if lexeme.value is not None:
        return text
    return describe_character(text) if len(text) == 1 else f'"{text}"'
