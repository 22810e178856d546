"""One `.g4` file as it is written, before its names and literals mean anything."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from lark import Token

from llgen.grammar.codes import Code
from llgen.grammar.model import DEFAULT_MODE, Condition
from llgen.grammar.source import Source, Span
from llgen.notations.antlr.characters import literal_text
from llgen.notations.antlr.scanning import KEYWORDS, is_token_name, scan
from llgen.notations.reading.faults import Faults
from llgen.notations.reading.lexemes import Lexeme, cover
from llgen.notations.reading.metaparser import parse_tree
from llgen.notations.reading.transformer import transformed

_BOUNDS = {"?": (0, 1), "*": (0, None), "+": (1, None)}
ARGUMENTS = "arguments"  # as the name of code: that in square brackets
Settings = dict[str, Span]  # the value of each option


class Range(NamedTuple):
    low: Lexeme
    high: Lexeme
    span: Span


class Negation(NamedTuple):
    item: Element
    span: Span


class Repeat(NamedTuple):
    item: Element
    least: int
    most: int | None
    lazy: bool
    span: Span


class Block(NamedTuple):
    alternatives: tuple[Alternative, ...]
    span: Span


class TargetCode(NamedTuple):
    """Code in a target language. `name` is that of `@members` and the like."""

    span: Span
    is_predicate: bool = False
    name: str = ""


class LexerCommand(NamedTuple):
    verb: Span
    operand: Span | None

    @property
    def word(self) -> str:
        """ANTLR takes a command with a capital too."""
        return self.verb.text[0].lower() + self.verb.text[1:]


class Alternative(NamedTuple):
    """Without element labels, which add nothing to a tree. `right` is its `assoc`."""

    elements: tuple[Element, ...]
    span: Span
    right: Span | None = None
    commands: tuple[LexerCommand, ...] = ()
    label: Span | None = None


# A lexeme is a name, a literal, a set or the wildcard.
Element = Lexeme | Range | Negation | Repeat | Block | TargetCode | Condition


class Rule(NamedTuple):
    name: Span
    body: Block
    span: Span
    is_fragment: bool
    settings: Settings
    code: tuple[TargetCode, ...]  # all of it, inside the body or not
    mode: str


@dataclass
class File:
    """`kind` is lexer, parser or combined. `code` is what belongs to no rule.

    `token_labels` are the element labels that stand for tokens, as in `op='+'`.
    """

    name: Span
    kind: str = "combined"
    settings: Settings = field(default_factory=dict)
    imports: list[Span] = field(default_factory=list)
    tokens: list[Span] = field(default_factory=list)
    channels: list[Span] = field(default_factory=list)
    code: list[TargetCode] = field(default_factory=list)
    rules: list[Rule] = field(default_factory=list)
    token_labels: set[str] = field(default_factory=set)


def read_file(source: Source, faults: Faults) -> File:
    builder = _Builder(File(Span(source, 0, 0)), faults)
    statements = list(scan(source, faults))
    for lexemes in statements:
        if tree := parse_tree("antlr", lexemes, faults, _hint):
            builder.lexemes, builder.code = lexemes, []
            if isinstance(built := transformed(tree, builder, builder.lexeme), dict):
                builder.file.settings |= built
            builder.file.code += builder.code
    faults.stop_on_errors()
    if not builder.file.name.text:
        span = statements[0][0].span if statements else builder.file.name
        advice = "begin the file with a line such as: grammar Name;"
        faults.stop(Code.SYNTAX, "this grammar has no heading", span, advice)
    return builder.file


def walk(element: Element) -> Iterator[Element]:
    """An element and all inside it, in the order written."""
    stack = [element]
    while stack:
        yield (element := stack.pop())
        match element:
            case Negation(item) | Repeat(item):
                stack.append(item)
            case Block(alternatives):
                stack += reversed([e for each in alternatives for e in each.elements])


def _hint(lexemes: Sequence[Lexeme], index: int) -> str | None:
    kinds = [lexeme.kind for lexeme in lexemes]
    found = kinds[index] if index < len(kinds) else ""
    if ":" in kinds[:index] and found in (":", "fragment", ""):
        return 'each rule ends in ";"'
    if found in KEYWORDS:
        return f"{found} is a keyword of ANTLR's, so no rule can have that name"
    if found == "ARGUMENTS" and ":" in kinds[:index]:
        return "a [set] can stand only in a lexer rule, whose name has a capital first"
    if found == "=" and kinds[index + 1 : index + 2] == [">"]:
        return "=> is ANTLR 3's; llgen reads ANTLR 4, which needs no such predicate"
    return None


class _Attributes(dict[str, Span]):
    """What stands in `<...>`."""


class _Builder:
    """A method for each rule and alias of the meta-grammar. It adds to `file`."""

    def __init__(self, file: File, faults: Faults) -> None:
        self.file = file
        self.lexemes: Sequence[Lexeme] = ()
        self.code: list[TargetCode] = []  # of this statement
        self._faults = faults
        self._mode = DEFAULT_MODE

    def lexeme(self, token: Token) -> Lexeme:
        self._latest = self.lexemes[token.start_pos or 0]
        return self._latest

    def header(self, *words: Lexeme) -> None:
        if self.file.name.text or self.file.rules:
            message = "a grammar has one heading, at its top"
            self._faults.error(Code.SYNTAX, message, words[0].span)
        self.file.name = words[-2].span
        self.file.kind = words[0].kind if len(words) > 3 else "combined"

    def imports(self, _: Lexeme, *listed: Any) -> None:
        self.file.imports += listed[::2]

    def imported(self, *words: Lexeme) -> Span:
        return words[-1].span

    def tokens(self, *words: Lexeme) -> None:
        self.file.tokens += (each.span for each in words if each.kind == "NAME")

    def channels(self, *words: Lexeme) -> None:
        self.file.channels += (each.span for each in words if each.kind == "NAME")

    def mode(self, _: Lexeme, name: Lexeme, __: Lexeme) -> None:
        self._mode = mode_name(name.span.text)

    def handler(self, *words: Lexeme) -> None:
        self.code.append(TargetCode(words[-1].span, name=words[0].kind))

    def settings(self, *parts: Any) -> Settings:
        return dict(part for part in parts if isinstance(part, tuple))

    def setting(self, *words: Lexeme) -> tuple[str, Span]:
        return words[0].span.text, cover(words[min(2, len(words) - 1)], words[-1])

    attribute = setting

    def attributes(self, *parts: Any) -> _Attributes:
        return _Attributes(self.settings(*parts))

    def named_action(self, *words: Lexeme) -> None:
        name = cover(words[0], words[-2]).text
        self.code.append(TargetCode(words[-1].span, name=name))

    def signature(self, *parts: Any) -> None:
        """Only code can see arguments and results, but it can also stand among them."""
        for each in parts:
            if isinstance(each, Lexeme) and each.kind == "ARGUMENTS":
                self.code.append(TargetCode(each.span, name=ARGUMENTS))

    def rule(self, *parts: Any) -> None:
        is_fragment = parts[0].kind == "fragment"
        settings = (part for part in parts if isinstance(part, dict))
        self.file.rules.append(
            Rule(
                parts[is_fragment].span,
                parts[-2],
                cover(parts[0], parts[-1]),
                is_fragment,
                {key: value for each in settings for key, value in each.items()},
                tuple(self.code),
                self._mode,
            )
        )
        self.code = []

    def alternatives(self, *parts: Any) -> Block:
        return Block(parts[::2], cover(parts[0], parts[-1]))

    def alternative(self, *parts: Any) -> Alternative:
        # An empty one stands at the bar, bracket or colon before it.
        elements = tuple(p for p in parts if not isinstance(p, dict | list | Span))
        found = Alternative(elements, cover((*elements, self._latest)[0], self._latest))
        for part in parts:
            match part:
                case {"assoc": Span() as value} if self._is_right(value):
                    found = found._replace(right=value)
                case list():
                    found = found._replace(commands=tuple(part))
                case Span():
                    found = found._replace(label=part)
        return found

    def _is_right(self, assoc: Span) -> bool:
        value = assoc.text
        if value.startswith("'"):
            value = literal_text(assoc, self._faults)
        if value not in ("left", "right"):
            message = f"{assoc.text} is taken as left, as in ANTLR"
            advice = "write <assoc=left> or <assoc=right>"
            self._faults.warning(Code.SYNTAX, message, assoc, advice)
        return value == "right"

    def commands(self, _: Lexeme, *listed: Any) -> list[LexerCommand]:
        return list(listed[::2])

    def command(self, verb: Lexeme, *call: Lexeme) -> LexerCommand:
        return LexerCommand(verb.span, call[1].span if call else None)

    def label(self, _: Lexeme, name: Lexeme) -> Span:
        return name.span

    def labelled(self, label: Lexeme, _: Lexeme, item: Element) -> Element:
        lexemes = (each for each in walk(item) if isinstance(each, Lexeme))
        if all(e.kind != "NAME" or is_token_name(e.span.text) for e in lexemes):
            self.file.token_labels.add(label.span.text)
        return item

    def action(self, code: Lexeme, *_: Any) -> TargetCode:
        self.code.append(TargetCode(code.span))
        return self.code[-1]

    def predicate(self, code: Lexeme, sign: Lexeme, *_: Any) -> TargetCode:
        self.code.append(TargetCode(cover(code, sign), is_predicate=True))
        return self.code[-1]

    def condition(self, sign: Lexeme, code: Any) -> Condition:
        return Condition(code.value, cover(sign, code))

    def postfix(self, item: Element, sign: Lexeme, *lazy: Lexeme) -> Repeat:
        span = cover(item, (sign, *lazy)[-1])
        return Repeat(item, *_BOUNDS[sign.kind], bool(lazy), span)

    def symbol(self, lexeme: Lexeme, *rest: Any) -> Element:
        """With `<options>`, ANTLR treats a symbol as it does one in brackets."""
        self.signature(*rest)
        options = next((p for p in rest if isinstance(p, _Attributes)), None)
        if options is None:
            return lexeme
        if "assoc" in options:
            message = "assoc has no effect here, as in ANTLR since 4.2"
            advice = "put <assoc=right> at the start of the alternative"
            self._faults.warning(Code.UNSUPPORTED, message, options["assoc"], advice)
        if "p" in options and options["p"].text != "0":
            message = "llgen ignores p, so this call can take any operator"
            advice = "call a rule that has only the operators that may stand here"
            self._faults.warning(Code.UNSUPPORTED, message, options["p"], advice)
        return Block((Alternative((lexeme,), lexeme.span),), lexeme.span)

    def range(self, low: Lexeme, _: Lexeme, high: Lexeme) -> Range:
        return Range(low, high, cover(low, high))

    def negation(self, sign: Lexeme, item: Element) -> Negation:
        return Negation(item, cover(sign, item))

    def block(self, opener: Lexeme, *rest: Any) -> Block:
        *_, inner, closer = rest
        for each in inner.alternatives:
            if ending := each.label or next((c.verb for c in each.commands), None):
                message = "a # label or a command cannot stand inside brackets"
                self._faults.error(Code.SYNTAX, message, ending)
        return Block(inner.alternatives, cover(opener, closer))


def mode_name(written: str) -> str:
    """ANTLR's first mode is llgen's `default`, so another of that name needs a new one."""
    if written in ("DEFAULT_MODE", "0"):
        return DEFAULT_MODE
    return f"{written}_" if written == DEFAULT_MODE else written
