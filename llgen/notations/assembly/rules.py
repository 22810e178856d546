"""From rules as written to the model's: names resolved, templates instantiated."""

from collections import deque
from collections.abc import Hashable
from dataclasses import dataclass, replace

from llgen.grammar.codes import Code
from llgen.grammar.limits import MAX_RULES, MAX_SYMBOLS
from llgen.grammar.model import (
    END,
    Alternative,
    AtEnd,
    Choice,
    Condition,
    Expression,
    Label,
    Lookahead,
    Nonterminal,
    Repeat,
    Rule,
    Sequence,
    Shape,
    Terminal,
    parts,
)
from llgen.grammar.patterns import Text
from llgen.grammar.source import Span
from llgen.notations.assembly.as_lark.loops import Loop
from llgen.notations.assembly.as_lark.traversal import bottom_up
from llgen.notations.assembly.definitions import Definitions
from llgen.notations.assembly.differences import Differences
from llgen.notations.assembly.terminals import Terminals
from llgen.notations.reading import syntax
from llgen.notations.reading.faults import Faults, did_you_mean
from llgen.notations.reading.syntax import (
    Definition,
    Inline,
    Item,
    Name,
    Option,
    Symbol,
)

# From this count on, Lark moves `x~n` into a helper rule, which has no placeholders.
_LARK_WRITES_OUT = 50
_MAX_INSTANCE_NAME = 1_000


@dataclass(frozen=True, slots=True)
class _Instance:
    """A rule to build: a plain one, or a template with its arguments."""

    name: str
    definition: Definition
    arguments: dict[str, Symbol]


class Lowering:
    """Builds the rules. Only where `shaped` do names and modifiers shape the tree.

    `precedences` keeps each `%prec` as written, since its meaning needs all the tokens.
    In Lark's order of tokens, `loops` lists the loops, and template arguments that are
    one token make one instance.
    """

    def __init__(
        self,
        definitions: Definitions,
        terminals: Terminals,
        differences: Differences,
        faults: Faults,
        *,
        shaped: bool,
        placeholders: bool,
        keep_all: bool,
    ) -> None:
        self.loops: list[Loop] = []
        self.precedences: dict[Alternative, Symbol] = {}
        self._definitions = definitions
        self._terminals = terminals
        self._faults = faults
        self._shaped = shaped
        self._placeholders = placeholders
        self._keep_all = keep_all
        self._as_lark = terminals.patterns.as_lark
        self._lowered: dict[int, Expression] = {}  # the current rule's items, by id
        self._instances: dict[tuple[str, ...], str] = {}
        self._differences = differences
        plain = [d for d in definitions.values() if not d.is_token and not d.parameters]
        self._places = {d.name.text: place for place, d in enumerate(plain)}
        plain.sort(key=lambda definition: definition.imported)
        self._waiting = deque(_Instance(d.name.text, d, {}) for d in plain)
        self._rule_names = {instance.name for instance in self._waiting}
        self._symbols = 0

    def rules(self) -> list[Rule]:
        rules: list[Rule] = []
        while self._waiting:
            self._current = self._waiting.popleft()
            if len(rules) == MAX_RULES:
                message = f"the grammar has more than {MAX_RULES:,} rules"
                self._faults.stop(
                    Code.LIMIT, message, self._current.definition.name.span
                )
            rules.append(self._rule(self._current.name, self._current.definition))
            if self._as_lark:
                self._list_loops()
            self._lowered.clear()
        return rules

    def _list_loops(self) -> None:
        place = self._places.setdefault(self._current.name, len(self._places))
        for index, item in enumerate(bottom_up(self._current.definition)):
            match item, self._lowered.get(id(item)):
                case syntax.Repetition(inner, _, None), Repeat() as loop:
                    self.loops.append(Loop(loop, self._form(inner), (place, index)))

    def _form(self, item: Item) -> Hashable:
        """An item with its brackets, but without what tells whether a token is kept."""
        match item, self._lowered.get(id(item)):
            case syntax.Group(options), _:
                return tuple(tuple(map(self._form, each.items)) for each in options)
            case syntax.Repetition(inner), Repeat(_, least, most, _, nones):
                return self._form(inner), least, most, nones
            case syntax.Usage() | Name() | Inline(), Terminal(name) | Nonterminal(name):
                return name
        return object()

    def _rule(self, name: str, definition: Definition) -> Rule:
        assert definition.body is not None
        span, shape = definition.name.span, self._shape(name, definition)
        alternatives = []
        for option in definition.body.options:
            alias = option.alias.text if option.alias else None
            if option.alias and shape is Shape.SPLICE:
                message = (
                    f"{definition.kind} leaves no node, so it cannot have an alias"
                )
                advice = "take the underscore off its name"
                self._faults.error(Code.SYNTAX, message, option.alias.span, advice)
            body = self._sequence(option, 1)
            alternatives.append(
                Alternative(
                    body,
                    option.span,
                    alias,
                    option.action,
                    quoted=option.quoted,
                    groups_right=option.right is not None,
                    effect=option.effect,
                )
            )
            if option.precedence:
                self.precedences[alternatives[-1]] = option.precedence
        template = definition.kind if definition.parameters else None
        text, type_ = definition.text, definition.type
        return Rule(
            name,
            tuple(alternatives),
            span,
            text,
            shape,
            type_,
            template,
            definition.priority,
        )

    def _shape(self, name: str, definition: Definition) -> Shape:
        if "?" in definition.modifiers and definition.kind.startswith("_"):
            message = f'{definition.kind} leaves no node, so "?" has none to collapse'
            advice = 'remove the "?" or the underscore'
            self._faults.error(Code.SYNTAX, message, definition.name.span, advice)
        if self._is_spliced(name):
            return Shape.SPLICE
        return Shape.COLLAPSE if "?" in definition.modifiers else Shape.NODE

    def _is_spliced(self, name: str) -> bool:
        return self._shaped and name.startswith("_")

    def _sequence(self, option: Option, copies: int) -> Sequence:
        items = [self._lower(item, copies) for item in option.items]
        items = [i for i in items if not isinstance(i, Sequence) or i.items]
        span = option.span
        if option.items:
            span = Span(span.source, span.start, option.items[-1].span.end)
        return Sequence(tuple(items), span)

    def _lower(self, item: Item, copies: int) -> Expression:
        """`copies` is how often the counts around the item would write it out."""
        self._lowered[id(item)] = expression = self._expression(item, copies)
        return expression

    def _expression(self, item: Item, copies: int) -> Expression:
        match item:
            case Name() | Inline() | syntax.Usage():
                self._spend(copies, item.span)
                return self._use(self._kept(self._symbol(item)), item.span)
            case syntax.Group(options, span):
                rows = [self._sequence(option, copies) for option in options]
                flat = [row.items[0] if len(row.items) == 1 else row for row in rows]
                self._spend(copies * sum(not row.items for row in rows), span)
                if len(flat) > 1:
                    return Choice(tuple(flat), span)
                return replace(rows[0], span=span) if flat[0] is rows[0] else flat[0]
            case syntax.Repetition(inner, least, most, span):
                body = self._lower(inner, copies * max(least, most or 1))
                nones = (
                    self._width(body) if item.bracketed and self._placeholders else 0
                )
                return Repeat(body, least, most, span, nones, lazy=item.lazy)
            case syntax.Labelled(name, inner, collects, span):
                return Label(name, self._lower(inner, copies), collects, span)
            case syntax.Predicate(inner, negated, span):
                return Lookahead(self._lower(inner, copies), negated, span)
            case Condition():
                self._spend(copies, item.span)
                return replace(item)
            case syntax.Difference():
                return self._lower(self._differences.resolve(item), copies)

    def _spend(self, symbols: int, span: Span) -> None:
        self._symbols += symbols
        if self._symbols > MAX_SYMBOLS:
            message = f"written out, the rules have more than {MAX_SYMBOLS:,} symbols"
            self._faults.stop(Code.LIMIT, message, span)

    def _symbol(self, item: Item) -> Symbol:
        """What a name, terminal or template stands for in the current rule."""
        if isinstance(item, syntax.Usage):
            return self._instantiate(item)
        assert isinstance(item, Name | Inline)
        if isinstance(item, Name):
            return self._current.arguments.get(item.text, item)
        return self._kept(item)

    def _kept(self, symbol: Symbol) -> Symbol:
        keeps_all = self._keep_all or "!" in self._current.definition.modifiers
        return replace(symbol, keep=True) if keeps_all else symbol

    def _use(self, symbol: Symbol, span: Span) -> Expression:
        if isinstance(symbol, Name):
            if symbol.text == END:
                return AtEnd(Sequence((), span), False, span)
            if symbol.text in self._rule_names:
                return Nonterminal(symbol.text, span)
            template = self._definitions.get(symbol.text)
            if template and template.parameters:
                usage = f"{symbol.text}{{{', '.join(template.parameters)}}}"
                message = f"the template {symbol.text} needs its arguments"
                self._faults.stop(Code.SYNTAX, message, symbol.span, f"write {usage}")
        name = self._terminals.use(symbol, self._current.definition.position)
        return Terminal(name, span, symbol.keep)

    def _instantiate(self, usage: syntax.Usage) -> Name:
        called = self._symbol(usage.template).text
        template = self._definitions.get(called)
        if template is None or not template.parameters:
            known = (name for name, d in self._definitions.items() if d.parameters)
            advice = did_you_mean(called, known)
            message = f"there is no template {called}"
            self._faults.stop(Code.UNDEFINED, message, usage.template.span, advice)
        if len(template.parameters) != len(usage.arguments):
            wanted, given = len(template.parameters), len(usage.arguments)
            message = (
                f"{called} takes {wanted} argument{'s' * (wanted > 1)}, not {given}"
            )
            self._faults.stop(Code.SYNTAX, message, usage.span)
        arguments = [self._symbol(argument) for argument in usage.arguments]
        name = f"{called}{{{','.join(map(self._spelled, arguments))}}}"
        if self._as_lark:
            same = (called, *map(self._meaning, arguments))
            name = self._instances.setdefault(same, name)
        if len(name) > _MAX_INSTANCE_NAME or len(self._rule_names) > MAX_RULES:
            message = f"the template {called} has too many or too large instances"
            advice = "a template must not pass itself ever larger arguments"
            self._faults.stop(Code.LIMIT, message, usage.span, advice)
        if name not in self._rule_names:
            self._rule_names.add(name)
            bound = dict(zip(template.parameters, arguments, strict=True))
            self._waiting.append(_Instance(name, template, bound))
        return Name(name, usage.span)

    def _meaning(self, argument: Symbol) -> str:
        return self._terminals.find(argument) or argument.text

    def _spelled(self, argument: Symbol) -> str:
        """An argument in an instance's name. A `!rule` passes its literals on as kept."""
        is_literal = isinstance(argument, Inline) and isinstance(argument.pattern, Text)
        return "!" * (is_literal and argument.keep) + argument.text

    def _width(self, expression: Expression) -> int:
        """How many children Lark reckons that an expression leaves at most."""
        match expression:
            case Terminal():
                return int(expression.keep)
            case Nonterminal(name):
                return int(not self._is_spliced(name))
            case Choice(options):
                return max(map(self._width, options))
            case Repeat(item, _, most):
                written_out = most is not None and most < _LARK_WRITES_OUT
                return (most or 0) * self._width(item) if written_out else 0
        return sum(map(self._width, parts(expression)))
