"""One alternative as a flow graph: its symbols, and the steps that build its value."""

from collections import Counter
from collections.abc import Hashable
from dataclasses import dataclass, replace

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
from llgen.semantics.recipes import Product, Recipe, Slot, conditions, label_name
from llgen.semantics.types import Type

_LIST_OF_ONE = Formula("[{0}]")
_LIST_IF_PRESENT = Formula("[] if {0} is None else [{0}]")


@dataclass(frozen=True, slots=True)
class Frame:
    """What an alternative's graph shares with the rest of its rule: see `Variable` and `Call`."""

    first: Variable  # the position at which the rule began
    result: Variable
    scope: tuple[int, ...]
    inside: tuple[str, ...]
    ranked: bool = False  # whether the function takes a minimum precedence
    resolved: int = 0


def lower_predicate(facts: Facts, rule: Rule, predicate: Lookahead) -> Point:
    return _Symbols(facts, rule).lower(predicate.body, flow.Return(NOTHING))


def lower_alternative(
    facts: Facts,
    rule: Rule,
    alternative: Alternative,
    variant: Variant,
    frame: Frame,
    then: Point,
    others: tuple[Terminal, ...] = (),
) -> Point:
    """An alternative of one token also takes the tokens of the `others`."""
    lowering = _Alternative(facts, rule, alternative, variant, frame)
    if others:
        lowering.others[lowering.items[0]] = others
    return lowering.graph(then)


def _guard(tests: tuple[flow.Test, ...], kinds: int, then: Point) -> Guard:
    """Predicates in a row are one guard, since their branch wins only if all hold."""
    if isinstance(then, Guard):
        tests, then = tests + then.tests, then.next
    return Guard(tests, then if kinds == ALL else Only(kinds, then))


class _Symbols:
    """Thompson's construction, for expressions whose values are dropped."""

    def __init__(self, facts: Facts, rule: Rule) -> None:
        self.facts = facts
        self.rule = rule
        self.others: dict[Expression, tuple[Terminal, ...]] = {}  # of its token set

    def lower(self, expression: Expression, then: Point) -> Point:
        match expression:
            case Terminal():
                return self.terminal(expression, then)
            case Nonterminal():
                return self.nonterminal(expression, then)
            case Sequence() | Label():
                for part in reversed(parts(expression)):
                    then = self.lower(part, then)
                return then
            case Choice(options):
                fork = Fork([])
                rows = ((option, self.destination(option)) for option in options)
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

    def terminal(self, terminal: Terminal, then: Point) -> Take:
        uses = (terminal, *self.others.get(terminal, ()))
        names = tuple(dict.fromkeys(use.name for use in uses))
        kinds = sum(self.facts.sets.masks[name] for name in names)
        return Take(names, kinds, (), then, uses=uses)

    def destination(self, option: Expression) -> Hashable:
        """Equal for options of one token whose values go to one place."""
        return None

    def nonterminal(self, nonterminal: Nonterminal, then: Point) -> Point:
        return Call(nonterminal.name, None, then)

    def absent(self, repeat: Repeat, then: Point) -> Point:
        return then

    def code(self, code: Python) -> Value:
        snippet = self.facts.meaning.snippets[code]
        return Compose(RunCode(snippet, (), frozenset(), types.ANY))

    def repeat(self, repeat: Repeat, then: Point) -> Point:
        go, stop = Branch(self.rule, repeat, 0), Branch(self.rule, repeat, None)
        required, absent = repeat.least, self.absent(repeat, then)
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
                kinds = 0
                for part in parts(expression):
                    if not (some := self.single_token(part)):
                        return 0
                    kinds |= some
                return kinds
            case _:
                return 0


class _Alternative(_Symbols):
    """Sends each symbol's value to the variable of its slot."""

    def __init__(
        self,
        facts: Facts,
        rule: Rule,
        alternative: Alternative,
        variant: Variant,
        frame: Frame,
    ) -> None:
        super().__init__(facts, rule)
        self.alternative = alternative
        self.variant = variant
        self.frame = frame
        self.recipe: Recipe = facts.meaning.recipes[alternative]
        codes = [condition.code for condition in conditions(alternative)]
        codes += alternative.code
        self.snippets = [facts.meaning.snippets[code] for code in codes]
        self.items = list(unlabelled(alternative.body))
        seen: Counter[str] = Counter()
        self.variables: dict[Slot, Variable] = {}
        for slot in self.recipe.slots:
            if self.is_used(slot):
                seen[slot.name] += 1
                self.variables[slot] = self.variable(slot, seen[slot.name])
        self.slots = {m: slot for slot in self.variables for m in slot.members}
        self.aside = {s: self.label(s) for s in self.recipe.aside if self.is_read(s)}
        self.slots_aside = {m: slot for slot in self.aside for m in slot.members}

    def is_used(self, slot: Slot) -> bool:
        return self.recipe.product is not Product.ACTION or self.is_read(slot)

    def is_read(self, label: Slot) -> bool:
        return any(label_name(label.name) in snippet.free for snippet in self.snippets)

    def variable(self, slot: Slot, number: int) -> Variable:
        meaning, scope = self.facts.meaning, self.frame.scope
        type = meaning.slot_type(slot)
        if not self.recipe.uses_labels:
            if self.grows_own_list(slot):
                return self.frame.result
            if slot.is_list and self.recipe.product is not Product.VALUES:
                type = types.list_of(types.CHILD)
            elif slot.is_list and self.rule.name in meaning.lists:
                type = self.frame.result.type
            return Variable(slot.name, type, Role.LOCAL, (*scope, number))
        return self.label(slot)

    def label(self, slot: Slot) -> Variable:
        name, scope = label_name(slot.name), self.frame.scope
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

    def grows_own_list(self, slot: Slot) -> bool:
        """A left-recursive `_list` adds to its result, since copies would be quadratic."""
        head = self.items[0] if self.items else None
        return (
            self.recipe.product is Product.VALUES
            and slot.is_list
            and self.rule.name in self.facts.meaning.lists
            and isinstance(head, Nonterminal)
            and head.name == self.rule.name
            and self.opens(head, slot)
        )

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
        value = self.product()
        if value != self.frame.result:
            then = Do(assign(self.frame.result, value), then, self.alternative)
        if effect := self.alternative.effect:
            then = Do(Step(Store.DISCARD, (), self.code(effect)), then)
        guards = []
        for item in self.items:
            if not isinstance(item, Lookahead | Condition):
                break
            guards.append(item)
        for item in reversed(self.items[len(guards) :]):
            then = self.lower(item, then)
        for slot, variable in reversed(self.variables.items()):
            if slot.may_be_absent:
                then = Do(assign(variable, NOTHING), then)
            elif slot.is_list and not self.opens(slot.members[0], slot):
                then = Do(assign(variable, EMPTY_LIST), then)
        for slot, variable in reversed(self.aside.items()):
            if slot.may_be_absent or slot.is_list:
                then = Do(
                    assign(variable, EMPTY_LIST if slot.is_list else NOTHING), then
                )
        for guard in reversed(guards):
            then = self.lower(guard, then)
        if self.variant.kinds != ALL and not self.variant.left:
            then = Only(self.variant.kinds, then)
        return then

    def product(self) -> Value:
        recipe, alternative = self.recipe, self.alternative
        place = (self.frame.first, Cursor.POSITION)
        values = list(self.variables.values())
        has_list = any(slot.is_list for slot in self.variables)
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
        slots = {slot.name: slot for slot in self.variables}
        values: list[Value] = []
        for label, type in self.fields().items():
            slot, is_list = slots.get(label), types.item_of(type) is not None
            if slot is None:
                values.append(EMPTY_LIST if is_list else NOTHING)
            elif is_list and not slot.is_list:
                maker = _LIST_IF_PRESENT if slot.may_be_absent else _LIST_OF_ONE
                values.append(Compose(maker, (self.variables[slot],)))
            else:
                values.append(self.variables[slot])
        return values

    def code(self, code: Python) -> Value:
        snippet = self.facts.meaning.snippets[code]
        labelled = self.variables if self.recipe.uses_labels else self.aside
        used = {
            label_name(slot.name): variable
            for slot, variable in labelled.items()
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

    def step(self, member: Expression, value: Value, many: bool = False) -> Step | None:
        slot = self.slots.get(member)
        if slot is None:
            return None
        variable = self.variables[slot]
        if not slot.is_list:
            return assign(variable, value)
        if not self.opens(member, slot):
            return Step(Store.EXTEND if many else Store.APPEND, (variable,), value)
        if variable == self.frame.result:
            return assign(variable, value)
        return assign(variable, make_list(value, spliced=many))

    def step_aside(self, slot: Slot, value: Value, many: bool = False) -> Step:
        store = Store.EXTEND if many else Store.APPEND
        return Step(store if slot.is_list else Store.ASSIGN, (self.aside[slot],), value)

    def destination(self, option: Expression) -> Hashable:
        token = next(top_level(option), option)
        return id(self.slots.get(token)), id(self.slots_aside.get(token))

    def terminal(self, terminal: Terminal, then: Point) -> Take:
        take = super().terminal(terminal, then)
        token = Cursor.TOKEN if terminal in self.others else TokenAs(terminal.name)
        if terminal in self.slots:
            as_text = self.variables[self.slots[terminal]].type == types.TEXT
            step = self.step(terminal, Cursor.TEXT if as_text else token)
            take.steps = (step,) if step else ()
        if slot := self.slots_aside.get(terminal):
            as_text = self.aside[slot].type == types.TEXT
            value = Cursor.TEXT if as_text else token
            take.steps = (self.step_aside(slot, value), *take.steps)
        return take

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
        many = nonterminal.name in self.facts.meaning.lists
        step = self.step(nonterminal, Cursor.RESULT, many)
        if slot := self.slots_aside.get(nonterminal):
            # A call stores its result once, and the tree gets it from there.
            held = self.aside[slot]
            if slot.is_list or slot.may_be_absent:
                type = self.facts.meaning.result(nonterminal.name)
                held = Variable(nonterminal.name, type, Role.LOCAL, (*frame.scope, 0))
                then = Do(self.step_aside(slot, held, many), then)
            if step:
                then = Do(step.substituted(Cursor.RESULT, held), then)
            step = assign(held, Cursor.RESULT)
        resolved = frame.resolved if min_precedence else 0
        return Call(
            nonterminal.name,
            step,
            then,
            min_precedence,
            resolved,
            frame.inside,
            (nonterminal,),
        )

    def absent(self, repeat: Repeat, then: Point) -> Point:
        for _ in range(repeat.placeholders):
            if step := self.step(repeat, NOTHING):
                then = Do(step, then)
        return then
