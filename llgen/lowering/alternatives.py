"""One alternative as a flow graph: its symbols, and the steps that build its value.

`pair: NAME ":" value` becomes

    take NAME; token = NAME
    take ":"
    call value(); value = result
    pair = pair([token, value])
"""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import starmap, takewhile

from llgen.analysis.choices import Branch
from llgen.grammar.graphs import union
from llgen.grammar.model import (
    Alternative,
    AtEnd,
    Choice,
    Condition,
    Expression,
    Label,
    Lookahead,
    Nonterminal,
    Python,
    Repeat,
    Rule,
    Sequence,
    Terminal,
    parts,
)
from llgen.grammar.vocabulary import END_KIND
from llgen.ir import flow
from llgen.ir.flow import ALL, Call, Do, Fork, Guard, Only, Point, Take
from llgen.ir.values import (
    EMPTY_LIST,
    NOTHING,
    Compose,
    Cursor,
    Formula,
    MakeInstance,
    MakeNode,
    Role,
    RunCode,
    Step,
    Store,
    TokenAs,
    Value,
    Variable,
    assign,
    make_list,
)
from llgen.lowering.facts import Facts
from llgen.lowering.precedence import Variant
from llgen.lowering.token_sets import token_sets
from llgen.semantics import types
from llgen.semantics.counting import top_level, unlabelled
from llgen.semantics.recipes import Product, Slot, conditions, label_name
from llgen.semantics.snippets import Snippet
from llgen.semantics.types import Type

_PREDICATES = Lookahead, Condition
_LIST_OF_ONE = Formula("[{0}]")
_LIST_IF_PRESENT = Formula("[] if {0} is None else [{0}]")


@dataclass(frozen=True, slots=True)
class Frame:
    """What an alternative's graph shares with the rest of its rule."""

    first: Variable  # the position at which the rule began
    result: Variable
    inside: tuple[str, ...]  # the rules that are inlined around it
    ranked: bool  # whether the function takes a minimum precedence
    resolved: int  # the tokens on which precedence says whether an operand goes on


def lower_predicate(facts: Facts, rule: Rule, predicate: Lookahead) -> Point:
    """The graph of a predicate's body, which builds nothing."""
    return _Symbols(facts, rule).lower(predicate.body, flow.Return(NOTHING))


def _guard(tests: tuple[flow.Test, ...], kinds: int, then: Point) -> Guard:
    """Predicates in a row are one guard, since their branch wins only if all hold."""
    if isinstance(then, Guard):
        tests, then = tests + then.tests, then.next
    return Guard(tests, then if kinds == ALL else Only(kinds, then))


class _Symbols:
    """Thompson's construction, for expressions whose values are dropped.

    A graph is built from its end: each method is given the point that comes next, `then`.
    """

    def __init__(self, facts: Facts, rule: Rule) -> None:
        self.facts = facts
        self.rule = rule
        # For the first terminal of a token set, the others of that set.
        self.others: dict[Expression, tuple[Terminal, ...]] = {}

    def lower(self, expression: Expression, then: Point) -> Point:
        match expression:
            case Terminal():
                uses = (expression, *self.others.get(expression, ()))
                names = tuple(dict.fromkeys(use.name for use in uses))
                kinds = sum(self.facts.sets.masks[name] for name in names)
                token = Cursor.TOKEN if uses[1:] else TokenAs(expression.name)
                return Take(
                    names, kinds, self.stores(expression, token), then, uses=uses
                )
            case Nonterminal():
                return self.nonterminal(expression, then)
            case Sequence() | Label():
                for part in reversed(parts(expression)):
                    then = self.lower(part, then)
                return then
            case Choice(options):
                fork = Fork([])
                rows = (
                    (each, self.stores(next(top_level(each), each), Cursor.TOKEN))
                    for each in options
                )
                for index, others in token_sets(self.facts, self.rule, rows):
                    if others:
                        self.others[next(top_level(options[index]))] = others
                    branch = Branch(self.rule, expression, index)
                    fork.branches.append((branch, self.lower(options[index], then)))
                return fork
            case Repeat():
                return self.repeat(expression, then)
            case AtEnd():
                return Only(1 << END_KIND, then)
            case Lookahead(body, negated):
                kinds = self.single_token(body)
                # A contextual scanner has to be shown the predicate's tokens.
                if kinds and not self.facts.grammar.contextual:
                    return _guard((), ~kinds if negated else kinds, then)
                return _guard((expression,), ALL, then)
            case Condition(code):
                return _guard((flow.Holds(self.code(code), written=True),), ALL, then)

    def stores(self, symbol: Expression, value: Value) -> tuple[Step, ...]:
        """The steps that keep the value of a symbol, or the None of an absent option."""
        return ()

    def nonterminal(self, nonterminal: Nonterminal, then: Point) -> Point:
        return Call(nonterminal.name, None, then)

    def code(self, code: Python) -> Value:
        snippet = self.facts.meaning.snippets[code]
        return Compose(RunCode(snippet, (), frozenset(), types.ANY))

    def repeat(self, repeat: Repeat, then: Point) -> Point:
        go, stop = Branch(self.rule, repeat, 0), Branch(self.rule, repeat, None)
        required, absent = repeat.least, then
        for step in self.stores(repeat, NOTHING) * repeat.placeholders:
            absent = Do(step, absent)
        order = -1 if repeat.lazy else 1
        if repeat.barred:
            masks = self.facts.sets.masks
            absent = Only(~union(masks[name] for name in repeat.barred), absent)
        if repeat.most is None:
            loop = Fork([])
            body = self.lower(repeat.item, loop)
            loop.branches = [(go, body), (stop, absent)][::order]
            entry: Point = loop
            if required and len(list(unlabelled(repeat.item))) > 1:
                entry, required = body, required - 1
        else:
            entry = then if repeat.most else absent
            for _ in range(repeat.most - required):
                body = self.lower(repeat.item, entry)
                entry = Fork([(go, body), (stop, absent)][::order])
        for _ in range(required):
            entry = self.lower(repeat.item, entry)
        return entry

    def single_token(self, expression: Expression) -> int:
        """The kinds that an expression matches, if it is always one token; else 0."""
        match expression:
            case Terminal(name):
                return self.facts.sets.masks[name]
            case Sequence((_,)) | Choice():
                kinds = list(map(self.single_token, parts(expression)))
                return union(kinds) if all(kinds) else 0
            case _:
                return 0


class AlternativeLowerer(_Symbols):
    """Lowers an alternative, and sends each symbol's value to the variables of its slots.

    A slot (see `semantics/recipes.py`) is a label or a place among a node's children. An
    alternative of one token also takes the tokens of the `others`.
    """

    def __init__(
        self,
        facts: Facts,
        rule: Rule,
        alternative: Alternative,
        variant: Variant,
        frame: Frame,
        others: tuple[Terminal, ...],
    ) -> None:
        super().__init__(facts, rule)
        self.alternative = alternative
        self.variant = variant
        self.frame = frame
        self.recipe = recipe = facts.meaning.recipes[alternative]
        self.items = list(unlabelled(alternative.body))
        if others:
            self.others[self.items[0]] = others
        self.labels = {
            slot: self.label(slot)
            for slot in recipe.labels
            if recipe.product is Product.INSTANCE
            or any(label_name(slot.name) in snippet.free for snippet in self.snippets)
        }
        places = () if recipe.uses_labels else recipe.slots
        self.children = {s: self.child(s, n) for n, s in enumerate(places)}
        self.variables = [*self.labels.items(), *self.children.items()]
        self.targets: dict[Expression, list[tuple[Slot, Variable]]] = {}
        for slot, variable in self.variables:
            for member in slot.members:
                self.targets.setdefault(member, []).append((slot, variable))

    @cached_property
    def snippets(self) -> list[Snippet]:
        """All the code of the alternative: its conditions, its `%do` and its action."""
        codes = [condition.code for condition in conditions(self.alternative)]
        return [self.facts.meaning.snippets[c] for c in codes + self.alternative.code]

    def child(self, slot: Slot, number: int) -> Variable:
        """The variable for one child of a node, or for the list of them all."""
        meaning = self.facts.meaning
        type = meaning.slot_type(slot)
        if slot.is_list and self.recipe.product is not Product.VALUES:
            type = types.list_of(types.CHILD)
        elif slot.is_list and self.rule.name in meaning.lists:
            type = self.frame.result.type
            # A left-recursive `_list` adds to its result, since copies would be quadratic.
            head = slot.members[0]
            is_own = isinstance(head, Nonterminal) and head.name == self.rule.name
            if is_own and self.opens(head, slot) and head is self.items[0]:
                return self.frame.result
        number = sum(each.name == slot.name for each in self.recipe.slots[: number + 1])
        return Variable(slot.name, type, Role.LOCAL, (*self.frame.first.scope, number))

    def label(self, slot: Slot) -> Variable:
        """The variable for a label. It holds just a token's text if no more is read."""
        name, scope = label_name(slot.name), self.frame.first.scope
        type = self.facts.meaning.slot_type(slot)
        if self.recipe.product is Product.INSTANCE:
            if slot.is_list:
                type = self.fields()[slot.name]
        elif (
            type == types.TOKEN
            and all(isinstance(member, Terminal) for member in slot.members)
            and all(snippet.reads_only_text(name) for snippet in self.snippets)
        ):
            return Variable(f"{name}_text", types.TEXT, Role.LABEL, scope)
        return Variable(name, type, Role.LABEL, scope)

    def fields(self) -> dict[str, Type]:
        node_class = self.facts.classes[self.alternative.class_name or ""]
        return {field.label: field.type for field in node_class.fields}

    def opens(self, member: Expression, slot: Slot) -> bool:
        """Whether this symbol always comes first in a list, so that it can create it."""
        return (
            member is slot.members[0]
            and not isinstance(member, Repeat)
            and member in self.items
            and not conditions(self.alternative)
        )

    def graph(self, then: Point) -> Point:
        """A new graph: leading predicates, empty slots, the symbols, and the result."""
        value = self.product()
        if value != self.frame.result:
            then = Do(assign(self.frame.result, value), then, self.alternative)
        if effect := self.alternative.effect:
            then = Do(Step(Store.DISCARD, (), self.code(effect)), then)
        guards = list(takewhile(lambda item: isinstance(item, _PREDICATES), self.items))
        for item in reversed(self.items[len(guards) :]):
            then = self.lower(item, then)
        for slot, variable in reversed(self.variables):
            if slot.may_be_absent:
                then = Do(assign(variable, NOTHING), then)
            elif slot.is_list and not self.opens(slot.members[0], slot):
                then = Do(assign(variable, EMPTY_LIST), then)
        for guard in reversed(guards):
            then = self.lower(guard, then)
        if self.variant.kinds != ALL and not self.variant.left:
            then = Only(self.variant.kinds, then)
        return then

    def product(self) -> Value:
        """What the alternative yields, once its variables are set."""
        recipe, alternative = self.recipe, self.alternative
        place = (self.frame.first, Cursor.POSITION)
        values = list(self.children.values())
        has_list = any(slot.is_list for slot in self.children)
        children = values[0] if has_list else make_list(*values)
        gives_list = self.rule.name in self.facts.meaning.lists
        value: Value
        if recipe.product is Product.VALUES:
            return children if gives_list else values[0]
        if alternative.action:
            value = self.code(alternative.action)
        elif alternative.class_name:
            maker = MakeInstance(alternative.class_name)
            value = Compose(maker, (*self.field_values(), *place))
        else:
            kind = alternative.alias or self.rule.kind
            collapse = recipe.product is Product.NODE_OR_CHILD
            value = Compose(MakeNode(kind, collapse), (children, *place))
        return make_list(value) if gives_list else value

    def field_values(self) -> list[Value]:
        slots = {slot.name: slot for slot in self.labels}
        values: list[Value] = []
        for label, type in self.fields().items():
            slot, is_list = slots.get(label), types.item_of(type) is not None
            if slot is None:
                values.append(EMPTY_LIST if is_list else NOTHING)
            elif is_list and not slot.is_list:
                maker = _LIST_IF_PRESENT if slot.may_be_absent else _LIST_OF_ONE
                values.append(Compose(maker, (self.labels[slot],)))
            else:
                values.append(self.labels[slot])
        return values

    def code(self, code: Python) -> Value:
        snippet = self.facts.meaning.snippets[code]
        used = {
            label_name(slot.name): variable
            for slot, variable in self.labels.items()
            if label_name(slot.name) in snippet.free
        }
        texts = frozenset(n for n, v in used.items() if v.type == types.TEXT)
        maker, labels = RunCode(snippet, tuple(used), texts, types.ANY), used.values()
        if code is not self.alternative.action:
            maker = replace(maker, is_effect=code is self.alternative.effect)
            return Compose(maker, tuple(labels))
        type = self.facts.meaning.yields[self.rule.name]
        maker = replace(maker, type=type, kind=self.rule.kind)
        return Compose(maker, (*labels, self.frame.first, Cursor.POSITION))

    def stores(self, symbol: Expression, value: Value) -> tuple[Step, ...]:
        many = (
            isinstance(symbol, Nonterminal) and symbol.name in self.facts.meaning.lists
        )

        def store(slot: Slot, variable: Variable) -> Step:
            if isinstance(symbol, Terminal) and variable.type == types.TEXT:
                return assign(variable, Cursor.TEXT)
            if slot.is_list and not self.opens(symbol, slot):
                return Step(Store.EXTEND if many else Store.APPEND, (variable,), value)
            if slot.is_list and variable != self.frame.result:
                return assign(variable, make_list(value, spliced=many))
            return assign(variable, value)

        return tuple(starmap(store, self.targets.get(symbol, ())))

    def nonterminal(self, nonterminal: Nonterminal, then: Point) -> Point:
        variant, frame, min_precedence = self.variant, self.frame, None
        if nonterminal is variant.left:
            if variant.kinds != ALL:
                then = Only(variant.kinds, then)
            if variant.level and frame.ranked:
                then = Guard((flow.Rank(variant.level),), then)
        elif nonterminal in variant.right:
            min_precedence = variant.min_precedence
            if variant.barred:
                then = Only(~variant.barred, then)
        name, steps = nonterminal.name, self.stores(nonterminal, Cursor.RESULT)
        if (
            len(steps) > 1
        ):  # a call has one step, so the label and the tree share a variable
            type = self.facts.meaning.result(name)
            held = Variable(name, type, Role.TEMPORARY, frame.first.scope)
            for each in steps:
                then = Do(each.substituted(Cursor.RESULT, held), then)
            steps = (assign(held, Cursor.RESULT),)
        step, resolved = next(iter(steps), None), (
            frame.resolved if min_precedence else 0
        )
        return Call(
            name, step, then, min_precedence, resolved, frame.inside, (nonterminal,)
        )
