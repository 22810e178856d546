"""The statements of a grammar file in any notation, before names mean anything."""

from __future__ import annotations

import re
from collections.abc import Callable, Container, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import TypeVar

from llgen.grammar.diagnostics import Diagnostic
from llgen.grammar.graphs import components
from llgen.grammar.model import Command, Condition, Python
from llgen.grammar.patterns import Pattern, Text
from llgen.grammar.source import Source, Span

# The directives that take nothing, and all that take a list of symbols.
SWITCHES = (
    "%contextual",
    "%placeholders",
    "%lark_order",
    "%longest",
    "%antlr_order",
    "%antlr_precedence",
)
# In BNF and EBNF, these stand for the end of input unless they have a definition.
END_NAMES = ("EOF", "EOI", "eof", "END_OF_FILE", "end of file", "end-of-file")
LIST_DIRECTIVES = (
    *(
        "%start",
        "%greedy",
        "%ordered",
        "%soft",
        "%reserved",
        "%mode",
        "%indent",
        "%left",
        "%right",
        "%nonassoc",
    ),
    *SWITCHES,
)


@dataclass(frozen=True, slots=True)
class Name:
    """A rule, token or parameter. `keep` says whether a token stays in the tree."""

    text: str
    span: Span
    keep: bool = True


@dataclass(frozen=True, slots=True)
class Inline:
    """A terminal written out in place: a literal, pattern, range or bare symbol."""

    text: str
    pattern: Pattern
    span: Span
    keep: bool = True


@dataclass(frozen=True, slots=True)
class Usage:
    """`template{arguments}`."""

    template: Name
    arguments: tuple[Item, ...]
    span: Span


@dataclass(frozen=True, slots=True)
class Option:
    """What stands between two bars. One of an `%extend` line `extends` its rule.

    The last of a token may end in `commands`, of which the first is also the `alias`.
    """

    items: tuple[Item, ...]
    span: Span
    alias: Name | None = None
    action: Python | None = None
    precedence: Symbol | None = None
    extends: bool = False
    quoted: bool = False  # the alias
    right: Span | None = None  # `%right`
    commands: tuple[tuple[Name, Name | None], ...] = ()
    effect: Python | None = None

    @property
    def ending(self) -> Symbol | Python | None:
        """One of the parts that only a whole alternative of a rule can have."""
        return self.alias or self.action or self.effect or self.precedence


@dataclass(frozen=True, slots=True)
class Group:
    """One or more options."""

    options: tuple[Option, ...]
    span: Span


@dataclass(frozen=True, slots=True)
class Repetition:
    """As `Repeat` in the model. Only the `bracketed` form `[x]` has placeholders."""

    item: Item
    least: int
    most: int | None
    span: Span
    bracketed: bool = False
    lazy: bool = False


@dataclass(frozen=True, slots=True)
class Labelled:
    name: str
    item: Item
    collects: bool
    span: Span


@dataclass(frozen=True, slots=True)
class Predicate:
    item: Item
    negated: bool
    span: Span


@dataclass(frozen=True, slots=True)
class Difference:
    """`item - excepted`."""

    item: Item
    excepted: Item
    span: Span


Symbol = Name | Inline
Item = (
    Symbol | Usage | Group | Repetition | Labelled | Predicate | Condition | Difference
)
_I = TypeVar("_I", bound=Item)


class Mode(Enum):
    """How a definition stands to an earlier one of its name."""

    NEW = auto()
    REPEAT = auto()  # a repeated head adds alternatives at the end
    EXTEND = auto()  # %extend adds them at the front, as in Lark
    OVERRIDE = auto()


@dataclass(frozen=True, slots=True)
class Definition:
    """A rule, template or token. A token of `%declare` has no body.

    `position` is where the top file defines or imports it. `kind` is the name before
    any import renamed it. A `hidden` token came along only as a part of another.
    `prose` is the words that stand in place of a body.
    """

    name: Name
    body: Group | None
    is_token: bool
    text: str
    position: int
    kind: str = ""
    mode: Mode = Mode.NEW
    modifiers: str = ""
    parameters: tuple[str, ...] = ()
    priority: int = 0
    type: Python | None = None
    imported: bool = False
    hidden: bool = False
    prose: Span | None = None
    commands: tuple[Command, ...] = ()


@dataclass(frozen=True, slots=True)
class Import:
    """`%import`: each name in the other file, with the name that it gets here."""

    path: tuple[str, ...]
    relative: bool
    names: tuple[tuple[Name, Name], ...]
    span: Span


@dataclass(frozen=True, slots=True, eq=False)
class Ignore:
    body: Group
    span: Span


@dataclass(frozen=True, slots=True)
class Directive:
    """A directive that takes a list of symbols. `word` includes the percent sign."""

    word: str
    operands: tuple[Symbol, ...]
    span: Span


Statement = Definition | Import | Ignore | Directive | Python


@dataclass(frozen=True, slots=True)
class Draft:
    """A file whose syntax is sound.

    `lexical` names the rules that its notation makes tokens or parts of tokens. With
    `open_starts`, parsing can start from any rule that no other uses. With
    `empty_rounds`, a loop may be over something that can be empty. With
    `prefers_explicit_end`, a parse that passes a `$end` wins over one that does not.
    """

    source: Source
    statements: tuple[Statement, ...]
    diagnostics: tuple[Diagnostic, ...]
    as_read: tuple[str, ...] = ()
    lexical: tuple[str, ...] = ()
    open_starts: bool = False
    empty_rounds: bool = False
    prefers_explicit_end: bool = False

    @property
    def definitions(self) -> list[Definition]:
        return [each for each in self.statements if isinstance(each, Definition)]

    @property
    def ignored_names(self) -> list[str]:
        """The names in the `%ignore` lines."""
        lines = (each for each in self.statements if isinstance(each, Ignore))
        return [name for line in lines for name in names(line.body)]

    def operands(self, word: str | None = None) -> list[str]:
        """What the lines of one directive list, or those of all."""
        lines = (each for each in self.statements if isinstance(each, Directive))
        return [o.text for d in lines if word in (None, d.word) for o in d.operands]


def walk(item: Item) -> Iterator[Item]:
    """An item and all inside it, in the order written."""
    stack = [item]
    while stack:
        yield (current := stack.pop())
        match current:
            case Name() | Inline():
                pass
            case Group(options):
                stack += reversed([part for each in options for part in each.items])
            case Repetition() | Labelled() | Predicate():
                stack.append(current.item)
            case Usage(template, arguments):
                stack += reversed((template, *arguments))
            case Difference():
                stack += (current.excepted, current.item)


def symbols(item: Item) -> Iterator[Symbol]:
    """Every name and inline terminal in an item, in the order written."""
    return (each for each in walk(item) if isinstance(each, Symbol))


def names(item: Item | None) -> list[str]:
    """The names that an item uses."""
    return [s.text for s in walk(item) if isinstance(s, Name)] if item else []


def literal_text(item: Item) -> str:
    """The text of a literal, and "" for any other item."""
    match item:
        case Inline(pattern=Text(text)):
            return text
    return ""


def is_unquoted(symbol: Symbol) -> bool:
    """Whether it is a terminal of BNF that is written bare, as `begin` is."""
    return isinstance(symbol, Inline) and symbol.pattern == Text(symbol.span.text)


def has_leading_bar(rule: Definition) -> bool:
    """Whether its first alternative is empty, and its others are laid out under bars."""
    if rule.body is None or len(rule.body.options) < 2:
        return False
    first, second = rule.body.options[:2]
    gap = first.span.source.text[first.span.end : second.span.start]
    is_blank = not (first.items or first.alias or first.action or first.effect)
    if not is_blank or "\n" in gap.partition("|")[0]:
        return is_blank
    return re.search(r"\n\s*\|", rule.text) is not None


def renamed(item: _I, rename: Callable[[str], str]) -> _I:
    """The item with other names, in its aliases too, unless they name classes."""

    def with_alias(old: Option) -> Option:
        if old.alias and not (old.alias.text[0].isupper() or old.quoted):
            return replace(old, alias=renamed(old.alias, rename))
        return old

    match item:
        case Name(text):
            return replace(item, text=rename(text))
        case Usage(template, arguments):
            given = tuple(renamed(each, rename) for each in arguments)
            return replace(item, template=renamed(template, rename), arguments=given)
        case Group(options):
            item = replace(item, options=tuple(map(with_alias, options)))
    return with_parts(item, lambda part: renamed(part, rename))


def only_item(group: Group) -> Item | None:
    """The group's item, if it has one option of one item."""
    match group.options:
        case (Option(items=(item,)),):
            return item
    return None


def sequence(items: Iterable[Item], span: Span) -> Group:
    return Group((Option(tuple(items), span),), span)


def choice(items: Iterable[Item], span: Span) -> Group:
    return Group(tuple(Option((item,), item.span) for item in items), span)


def in_words(name: Name, prose: Span) -> Definition:
    """A symbol that only prose defines, so that it waits for a `%token` line."""
    return Definition(name, None, True, "", name.span.start, name.text, prose=prose)


def with_parts(item: _I, change: Callable[[Item], Item]) -> _I:
    """The item with `change` applied to each item directly in it, but for arguments."""
    match item:
        case Group(options):
            rows = (replace(o, items=tuple(map(change, o.items))) for o in options)
            return replace(item, options=tuple(rows))
        case Repetition() | Labelled() | Predicate():
            return replace(item, item=change(item.item))
        case Difference(kept, excepted):
            return replace(item, item=change(kept), excepted=change(excepted))
    return item


def mapped(item: _I, change: Callable[[Item], Item]) -> _I:
    """The item with `change` applied to all inside it, from the innermost outwards."""

    def visit(part: Item) -> Item:
        return change(with_parts(part, visit))

    return with_parts(item, visit)


def can_be_empty(item: Item, empty_rules: Container[str]) -> bool:
    match item:
        case Name(text):
            return text in empty_rules
        case Group(options):
            rows = (option.items for option in options)
            return any(all(can_be_empty(i, empty_rules) for i in row) for row in rows)
        case Repetition(inner, least):
            return not least or can_be_empty(inner, empty_rules)
        case Difference(inner, excepted):
            return can_be_empty(inner, empty_rules) > can_be_empty(
                excepted, empty_rules
            )
    return False


def nullable_rules(bodies: Mapping[str, Group]) -> set[str]:
    """Those that can match nothing. Each is tried after the rules that it uses."""
    uses = {
        name: [n for n in names(body) if n in bodies] for name, body in bodies.items()
    }
    found: set[str] = set()
    for component in components(bodies, uses.__getitem__):
        while new := [
            name
            for name in component
            if name not in found and can_be_empty(bodies[name], found)
        ]:
            found.update(new)
    return found
