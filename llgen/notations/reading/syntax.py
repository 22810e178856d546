"""The statements of a grammar file in any notation, before names mean anything."""

from __future__ import annotations

import re
from collections.abc import Callable, Container, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from enum import Enum, auto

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


def symbols(item: Item) -> Iterator[Symbol]:
    """Every name and inline terminal in an item, in the order written."""
    stack = [item]
    while stack:
        match current := stack.pop():
            case Name() | Inline():
                yield current
            case Usage(template, arguments):
                stack += reversed((template, *arguments))
            case Group(options):
                stack += reversed([part for each in options for part in each.items])
            case Repetition() | Labelled() | Predicate():
                stack.append(current.item)
            case Difference():
                stack += (current.excepted, current.item)


def names(item: Item | None) -> list[str]:
    """The names that an item uses."""
    return [s.text for s in symbols(item) if isinstance(s, Name)] if item else []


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


def renamed(group: Group, rename: Callable[[str], str]) -> Group:
    """The group with other names, in its aliases too, unless they name classes."""

    def name(old: Name) -> Name:
        return replace(old, text=rename(old.text))

    def option(old: Option) -> Option:
        alias = old.alias
        if alias and not (alias.text[0].isupper() or old.quoted):
            alias = name(alias)
        return replace(old, items=tuple(map(item, old.items)), alias=alias)

    def item(old: Item) -> Item:
        match old:
            case Name():
                return name(old)
            case Inline() | Condition():
                return old
            case Usage(template, arguments, span):
                return Usage(name(template), tuple(map(item, arguments)), span)
            case Group():
                return renamed(old, rename)
            case Repetition() | Labelled() | Predicate():
                return replace(old, item=item(old.item))
            case Difference():
                return Difference(item(old.item), item(old.excepted), old.span)

    return Group(tuple(map(option, group.options)), group.span)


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


def mapped(group: Group, change: Callable[[Item], Item]) -> Group:
    """The group with `change` applied to each item, after the items inside that."""

    def item(old: Item) -> Item:
        match old:
            case Group():
                return change(mapped(old, change))
            case Repetition() | Labelled() | Predicate():
                return change(replace(old, item=item(old.item)))
            case Difference():
                return change(Difference(item(old.item), item(old.excepted), old.span))
        return change(old)

    options = (replace(o, items=tuple(map(item, o.items))) for o in group.options)
    return Group(tuple(options), group.span)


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
