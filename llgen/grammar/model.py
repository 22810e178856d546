"""A grammar as written, whatever its notation.

Expressions, alternatives and rules compare by identity, so an analysis can key a
table on an occurrence. A reader therefore never puts one object in two places.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from enum import Enum, StrEnum, auto
from functools import cached_property
from pathlib import Path
from typing import Literal, TypeVar

from llgen.grammar.diagnostics import Diagnostic
from llgen.grammar.patterns import Pattern
from llgen.grammar.source import Source, Span

END = "$end"
DEFAULT_MODE = "default"


@dataclass(frozen=True, slots=True)
class Python:
    """Python code in a grammar. `span` covers exactly `text`, without the braces."""

    text: str
    span: Span


@dataclass(frozen=True, slots=True, eq=False)
class Terminal:
    """A use of the token `name`. `keep` is false where the tree leaves it out."""

    name: str
    span: Span
    keep: bool = True


@dataclass(frozen=True, slots=True, eq=False)
class Nonterminal:
    """A use of the rule `name`."""

    name: str
    span: Span


@dataclass(frozen=True, slots=True, eq=False)
class Sequence:
    """Each item in turn. With no items it is the empty string."""

    items: tuple[Expression, ...]
    span: Span


@dataclass(frozen=True, slots=True, eq=False)
class Choice:
    """A bracketed group of two or more options."""

    options: tuple[Expression, ...]
    span: Span


@dataclass(frozen=True, slots=True, eq=False)
class Repeat:
    """`item` from `least` to `most` times, where None is no bound: `?`, `*`, `+`, `~`.

    `placeholders` is how many Nones an absent `[x]` leaves in the children. Loops
    with one `shared` number are one rule to Lark. The part cannot stop short of `most`
    before a token of `barred`; no reader sets that. With a `most` of 0, it only leaves
    its placeholders and bars those tokens. Of two trees, a `lazy` one stops sooner.
    """

    item: Expression
    least: int
    most: int | None
    span: Span
    placeholders: int = 0
    shared: int = 0
    barred: frozenset[str] = frozenset()
    lazy: bool = False


@dataclass(frozen=True, slots=True, eq=False)
class Label:
    """`name=item`, or `name+=item` if it `collects`. The item includes its `?` or `*`."""

    name: str
    item: Expression
    collects: bool
    span: Span


@dataclass(frozen=True, slots=True, eq=False)
class Lookahead:
    """The syntactic predicate `&( body )`, or `!( body )` if `negated`."""

    body: Expression
    negated: bool
    span: Span


@dataclass(frozen=True, slots=True, eq=False)
class AtEnd(Lookahead):
    """`$end`: it holds only at the end of input, and may stand anywhere in a rule.

    Its body is empty, so an analysis that takes it for any predicate errs safely.
    """


@dataclass(frozen=True, slots=True, eq=False)
class Condition:
    """The semantic predicate `&{ code }`."""

    code: Python
    span: Span


Expression = (
    Terminal | Nonterminal | Sequence | Choice | Repeat | Label | Lookahead | Condition
)
_LEAVES = Terminal, Nonterminal, Lookahead, Condition
_E = TypeVar("_E", bound=Expression)


@dataclass(frozen=True, slots=True, eq=False)
class Alternative:
    """One production. `precedence` is the name after `%prec`, `effect` the code of `%do`.

    A `quoted` alias is only a kind, whatever its case. `groups_right` is `%right`.
    """

    body: Sequence
    span: Span
    alias: str | None = None
    action: Python | None = None
    precedence: str | None = None
    effect: Python | None = None
    quoted: bool = False
    groups_right: bool = False

    @property
    def code(self) -> list[Python]:
        """What runs once the alternative has been read, in order."""
        return [each for each in (self.effect, self.action) if each]

    @property
    def class_name(self) -> str | None:
        """The alias, if it is in CapWords and so names a generated class."""
        is_class = self.alias and self.alias[0].isupper() and not self.quoted
        return self.alias if is_class else None


class Shape(Enum):
    """What a rule leaves in the tree."""

    NODE = auto()
    COLLAPSE = auto()  # ?rule: a single child stands for the node
    SPLICE = auto()  # _rule: the children go into the parent


@dataclass(frozen=True, eq=False)
class Rule:
    """A nonterminal with all its alternatives.

    `span` is the name where it is first defined, and `text` the whole definition as
    written. An instance of a template is named `list{item}` and has `template` "list".
    A copy that llgen has made of a rule has a name of its own, and is a `copy_of` that.
    """

    name: str
    alternatives: tuple[Alternative, ...]
    span: Span
    text: str
    shape: Shape = Shape.NODE
    type: Python | None = None
    template: str | None = None
    priority: int = 0  # counts only under TiePolicy.LALR
    copy_of: str | None = None

    @property
    def written_name(self) -> str:
        """The name by which the grammar's author knows the rule."""
        return self.copy_of or self.name

    def variant(self, name: str, alternatives: Iterable[Alternative]) -> Rule:
        """This rule with other alternatives. Under another name, it is a copy."""
        changed = replace(self, alternatives=tuple(alternatives))
        if name == self.name:
            return changed
        return replace(
            changed, name=name, template=self.kind, copy_of=self.written_name
        )

    def rebuilt(self, change: Callable[[Expression], Expression]) -> Rule:
        """This rule with `change` applied to each item of each alternative."""
        changed = (
            replace(a, body=with_parts(a.body, change)) for a in self.alternatives
        )
        return self.variant(self.name, changed)

    @property
    def kind(self) -> str:
        """The kind of the rule's nodes."""
        return self.template or self.name

    # What `walk_rule` gives. Every stage asks for it, some many times.
    @cached_property
    def expressions(self) -> tuple[Expression, ...]:
        return tuple(part for each in self.alternatives for part in walk(each.body))

    @cached_property
    def with_predicates(self) -> tuple[Expression, ...]:
        if not any(isinstance(part, Lookahead) for part in self.expressions):
            return self.expressions
        bodies = (each.body for each in self.alternatives)
        return tuple(part for body in bodies for part in walk(body, predicates=True))


class Origin(Enum):
    """Where a token's definition comes from."""

    NAMED = auto()  # NAME: ..., %token, %import
    INLINE = auto()  # a literal, bare symbol, pattern or character class in a rule
    EXTERNAL = auto()  # supplied by the caller or by %indent; it has no pattern
    UNDEFINED = auto()  # an opaque stand-in for a name or special sequence


@dataclass(frozen=True, slots=True)
class Trial:
    """How a token is tried where the first match wins: by rising `rank`, as `pattern`.

    A literal is left to a pattern that matches it, if that has all its `flags`.
    """

    rank: int
    pattern: Pattern
    flags: str = ""


class Verb(StrEnum):
    """What the scanner can do after a token."""

    PUSH = "push"  # go into a mode
    POP = "pop"  # go back to the mode before
    MODE = "mode"  # change the mode, with no way back
    TYPE = "type"  # give the token as another
    MORE = "more"  # make its text the beginning of the next


@dataclass(frozen=True, slots=True)
class Command:
    """`name` is a mode or a token, if the verb takes one."""

    verb: Verb
    name: str
    span: Span

    def __str__(self) -> str:
        return f"{self.verb}({self.name})" if self.name else self.verb


@dataclass(frozen=True, slots=True)
class TokenDefinition:
    """A terminal, or text to skip if it is `ignored`.

    `name` is the public spelling: `NAME`, `id`, `"+"`, `"select"i`, `/a+/`, `[a-z]`.
    `span` is the definition, or else the first use. `lark_name` is its type in Lark.
    """

    name: str
    pattern: Pattern | None
    origin: Origin
    span: Span
    priority: int = 0
    ignored: bool = False
    lark_name: str = ""
    trial: Trial | None = None
    modes: tuple[str, ...] = (DEFAULT_MODE,)
    commands: tuple[Command, ...] = ()

    @property
    def is_modal(self) -> bool:
        return bool(self.commands) or self.modes != (DEFAULT_MODE,)

    @property
    def yields(self) -> str | None:
        """The terminal that the parser gets for a match, if it gets any."""
        if self.ignored or any(each.verb is Verb.MORE for each in self.commands):
            return None
        types = [each.name for each in self.commands if each.verb is Verb.TYPE]
        return types[-1] if types else self.name


@dataclass(frozen=True, slots=True)
class Level:
    """One `%left`, `%right` or `%nonassoc` line: token names and names for `%prec`."""

    associativity: Literal["left", "right", "nonassoc"]
    names: tuple[str, ...]
    span: Span


@dataclass(frozen=True, slots=True)
class Indent:
    """The token names of `%indent`."""

    newline: str
    indent: str
    dedent: str
    span: Span


class TokenOrder(Enum):
    """Which token the scanner takes where several match."""

    LONGEST = auto()  # the longest match; then by priority, and a literal first
    FIRST_MATCH = auto()  # %lark_order: the first that matches, by `Trial.rank`
    # %antlr_order: the longest match; then the token defined first. A pattern matches
    # as an automaton does, not as `re` does, and may match the empty string.
    AS_DEFINED = auto()


class TiePolicy(Enum):
    """What decides between two trees for one input."""

    DIRECTIVES = auto()  # %ordered, %greedy and precedence; else it is a conflict
    LALR = auto()  # the tree that an LALR(1) parser builds if it prefers to shift


class OperatorBinding(Enum):
    """What says how tightly the operators of a left-recursive rule bind."""

    BY_LEVELS = auto()  # the %left, %right and %nonassoc lines
    BY_POSITION = auto()  # %antlr_precedence: an earlier alternative binds tighter


@dataclass(frozen=True, eq=False)
class Grammar:
    """All that a reader found.

    Every `Nonterminal` and start names a rule, and every `Terminal` a token: a name
    without a definition becomes a token of origin UNDEFINED. No rule and token share
    a name. `tokens` is in order of definition; it holds the tokens that rules or
    directives use, the ignored ones and those with commands, but not those that only
    serve as parts of others.
    """

    source: Source
    notation: str
    rules: tuple[Rule, ...]
    tokens: tuple[TokenDefinition, ...]
    starts: tuple[str, ...]
    levels: tuple[Level, ...] = ()  # loosest first
    greedy: frozenset[str] = frozenset()  # a bare %greedy names every token
    implied_greedy: bool = False  # by the notation, on every token
    ordered: frozenset[str] = frozenset()  # a bare %ordered names every rule
    tie_policy: TiePolicy = TiePolicy.DIRECTIVES
    soft: frozenset[str] = frozenset()
    contextual: bool = False
    token_order: TokenOrder = TokenOrder.LONGEST
    warns_of_hidden_tokens: bool = False  # FIRST_MATCH is in force, but not asked for
    operator_binding: OperatorBinding = OperatorBinding.BY_LEVELS
    raw_line_ends: bool = False  # files are read with their CRs, whatever the tokens
    allows_unproductive_rules: bool = False  # only a warning, but for a start rule
    brief_reports: bool = False  # many warnings or notes of one kind are summed up
    max_steps: int = 200  # the default of that argument of the `parse` functions
    indent: Indent | None = None
    preamble: tuple[Python, ...] = ()
    imports: tuple[Path, ...] = ()  # every other file that was read
    absent_imports: tuple[Path, ...] = ()  # would have been read, had they existed
    diagnostics: tuple[Diagnostic, ...] = ()  # faults that did not stop the reader
    as_read: tuple[str, ...] = ()  # the rules, where the reader had to space them out
    # What the reader took for granted, such as that a bare word is a keyword.
    assumptions: tuple[Diagnostic, ...] = ()
    # For a name that looks like a usual token, the lines that would define it.
    guesses: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    # Reads the file again with more lines at its end, so that advice can be tried.
    with_lines: Callable[[Iterable[str]], Grammar] | None = None

    @cached_property
    def rule(self) -> dict[str, Rule]:
        return {rule.name: rule for rule in self.rules}

    @cached_property
    def token(self) -> dict[str, TokenDefinition]:
        return {token.name: token for token in self.tokens}

    def copy_name(self, rule: str, tag: str) -> str:
        """A name such as `expr #2` that the grammar's author has not used. Nothing parses it."""
        name = f"{rule} #{tag}"
        while name in self.token or (name in self.rule and not self.rule[name].copy_of):
            name += "'"
        return name

    @cached_property
    def has_modes(self) -> bool:
        """Whether the scanner has modes, or any other command."""
        return any(token.is_modal for token in self.tokens)

    @property
    def patternless(self) -> list[str]:
        """The tokens that no text stands for, and that `%indent` does not make."""
        made = {token.yields for token in self.tokens if token.pattern}
        if indent := self.indent:
            made |= {indent.newline, indent.indent, indent.dedent}
        return [t.name for t in self.tokens if t.pattern is None and t.name not in made]


def parts(expression: Expression) -> tuple[Expression, ...]:
    """The expressions directly inside one. A predicate's body is not among them."""
    if isinstance(expression, _LEAVES):  # most are, and `match` would try them in turn
        return ()
    match expression:
        case Sequence():
            return expression.items
        case Choice():
            return expression.options
        case Repeat() | Label():
            return (expression.item,)


def with_parts(expression: _E, change: Callable[[Expression], Expression]) -> _E:
    """A copy of an expression, with `change` applied to each of its `parts`."""
    match expression:
        case Sequence(items):
            return replace(expression, items=tuple(map(change, items)))
        case Choice(options):
            return replace(expression, options=tuple(map(change, options)))
        case Repeat(item) | Label(_, item):
            return replace(expression, item=change(item))
    return replace(expression)


def walk(expression: Expression, *, predicates: bool = False) -> Iterator[Expression]:
    """An expression and all inside it, in pre-order; predicates' bodies on request."""
    stack = [expression]
    while stack:
        current = stack.pop()
        yield current
        if inside := parts(current):
            stack += inside[::-1]
        elif predicates and isinstance(current, Lookahead):
            stack.append(current.body)


def walk_rule(rule: Rule, *, predicates: bool = False) -> Iterator[Expression]:
    """Every expression in a rule, in the order written."""
    return iter(rule.with_predicates if predicates else rule.expressions)


def walk_rules(
    rules: Iterable[Rule], *, predicates: bool = False
) -> Iterator[Expression]:
    return (part for rule in rules for part in walk_rule(rule, predicates=predicates))


def callees(*rules: Rule, predicates: bool = False) -> list[str]:
    """The name in each call that the rules make, in the order written."""
    found = walk_rules(rules, predicates=predicates)
    return [part.name for part in found if isinstance(part, Nonterminal)]


def used_tokens(*rules: Rule, predicates: bool = False) -> list[str]:
    """The name of each terminal in the rules, in the order written."""
    found = walk_rules(rules, predicates=predicates)
    return [part.name for part in found if isinstance(part, Terminal)]


def has_predicates(grammar: Grammar) -> bool:
    return any(
        isinstance(part, Lookahead | Condition) and not isinstance(part, AtEnd)
        for part in walk_rules(grammar.rules)
    )
