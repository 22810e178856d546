"""The plan of one `parse_<rule>` method."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from llgen.codegen import identifiers, literals
from llgen.codegen.methods import plan
from llgen.codegen.methods.conditions import condition
from llgen.codegen.methods.expressions import Expressions, Helper
from llgen.codegen.methods.plan import Block, Condition, If, Line, Method
from llgen.codegen.methods.structure import structured
from llgen.codegen.module_names import ModuleNames
from llgen.grammar.graphs import bits
from llgen.grammar.model import Lookahead, Nonterminal, Rule, walk_rule
from llgen.ir import flow
from llgen.ir.flow import (
    ALL,
    Call,
    Do,
    Edge,
    Holds,
    Only,
    Point,
    Predicted,
    Prediction,
    Rank,
    Return,
    Switch,
    Take,
    Test,
    Trie,
    points,
)
from llgen.ir.liveness import Liveness
from llgen.ir.mapping import all_values
from llgen.ir.values import (
    Compose,
    Cursor,
    MakeInstance,
    MakeNode,
    RunCode,
    Step,
    Store,
    TokenAs,
    Value,
    Variable,
    leaves,
)
from llgen.optimization.passes import Optimized
from llgen.semantics import types
from llgen.semantics.types import Instance, Type

_HERE = "kinds[self.position]"


@dataclass(frozen=True)
class Surroundings:
    """What a method needs to know of its class and module."""

    naming: ModuleNames
    rules: Mapping[str, Rule]
    methods: Mapping[str, str]
    results: Mapping[str, Type]
    points: Mapping[Lookahead | Prediction, str]
    notes_conditions: bool
    helpers: dict[RunCode, Helper] = field(default_factory=dict)


def plan_method(optimized: Optimized, around: Surroundings) -> Method:
    writer = _Writer(optimized, around)
    body = plan.declared(structured(optimized.entry, writer), set())
    if writer.reads_kinds:
        first = body[0]
        if isinstance(first, Line) and first.text == "first = self.position":
            body = (Line("kinds, first = self.kinds, self.position"), *body[1:])
        else:
            body = (Line("kinds = self.kinds"), *body)
    function = optimized.function
    name = around.methods[function.name]
    if optimized.counts_depth:
        again = f"return self.with_more_stack(self.{name}{', min_precedence' * function.takes_min_precedence})"
        is_too_deep = Condition("self.depth > self.depth_limit", "")
        body = (Line("self.depth += 1"), If(((is_too_deep, (Line(again),)),)), *body)
    text = function.rule.text
    if function.name != function.rule.name:
        text += "\n\nFor the callers where other tokens can follow."
    return Method(
        name,
        "self, min_precedence: int = 0" if function.takes_min_precedence else "self",
        around.naming.spell(optimized.result),
        literals.docstring(text, 8),
        body,
        has_code=bool(writer.values.codes) or bool(function.rule.type),
    )


class _Writer:
    """Writes each point and test of a flow graph; `structured` nests the results."""

    def __init__(self, optimized: Optimized, around: Surroundings) -> None:
        self.optimized = optimized
        self.around = around
        self.naming = around.naming
        self.values = Expressions(
            all_values(optimized.entry), self.naming, around.helpers
        )
        self.liveness = Liveness()
        self.read = frozenset().union(
            *map(self.liveness.before, points(optimized.entry))
        )
        self.reads_kinds = False
        self.owner = identifiers.constant_name(optimized.function.rule.name)

    def statements(self, point: Point) -> tuple[Block, Point | None]:
        match point:
            case Take():
                return self.take(point)
            case Call(rule, step, min_precedence=min_precedence):
                call = f"self.{self.around.methods[rule]}({min_precedence or ''})"
                if step is None:
                    return (Line(call),), point.next
                cursor: dict[Value, str] = {Cursor.RESULT: call}
                if not self.optimized.counts_depth and self.is_returned(
                    step, point.next
                ):
                    return self.return_(step.value, cursor), None
                return (
                    self.store(step, cursor, self.around.results[rule]),
                ), point.next
            case Do(step):
                return (self.store(step, {}),), point.next
            case Only(kinds):
                return (self.require(kinds),), point.next
            case _:
                assert isinstance(point, Return)
                return self.return_(point.value, {}), None

    def is_returned(self, step: Step, following: Point) -> bool:
        """Whether a step only holds the value that is returned next."""
        return (
            isinstance(following, Return)
            and step.store is Store.ASSIGN
            and step.targets == (following.value,)
        )

    def take(self, take: Take) -> tuple[Block, Point | None]:
        check = (self.require(take.kinds),) if take.checked else ()
        read = [leaf for step in take.steps for leaf in leaves(step.value)]
        taken = [leaf for leaf in read if not isinstance(leaf, Variable)]
        if len(take.steps) == 1 and len(taken) == 1 and taken != [Cursor.TEXT]:
            (step,), (token,) = take.steps, taken
            cursor: dict[Value, str] = {token: "self.take()"}
            if isinstance(token, TokenAs):
                cursor[token] = f"self.take({literals.string(token.terminal)})"
            if self.is_returned(step, take.next):
                return check + self.return_(step.value, cursor), None
            return (*check, self.store(step, cursor)), take.next
        text = "self.texts[self.position]"
        cursor = {Cursor.TEXT: text, Cursor.TOKEN: "self.peek()"}
        for token in taken:
            if isinstance(token, TokenAs):
                kind = literals.string(token.terminal)
                cursor[token] = f"Token({kind}, {text}, self.source, self.position)"
        stores = tuple(self.store(step, cursor) for step in take.steps)
        comment = "" if check else self.comment(take)
        return (*check, *stores, Line(f"self.position += 1{comment}")), take.next

    def comment(self, take: Take) -> str:
        """A comment such as `# "["` for a token that is stepped over untested."""
        name = take.terminals[0]
        if take.kinds.bit_count() > 1:
            return ""
        if not (name[0] == '"' and literals.is_printable(name) and len(name) < 20):
            name = self.naming.constants[take.kinds.bit_length() - 1]
        return f"  # {name}"

    def require(self, kinds: int) -> If:
        return If(((~self.membership(_HERE, kinds), (plan.FAIL,)),))

    def store(
        self, step: Step, cursor: Mapping[Value, str], result: Type | None = None
    ) -> Line:
        value = self.values.of(step.value, cursor)
        names = [self.values.of(target) for target in step.targets]
        if step.store is Store.DISCARD:
            return Line(value)
        if step.store is not Store.ASSIGN:
            return Line(f"{names[0]}.{step.store.name.lower()}({value})")
        if self.read.isdisjoint(step.targets):
            return Line(f"_ = {value}")
        spellings = [self.naming.spell(target.type) for target in step.targets]
        evident = _evident_type(step.value, result)
        if evident and [self.naming.spell(evident)] == spellings:
            spellings = [""]
        assigns = tuple(zip(names, spellings, strict=True))
        return Line(f"{', '.join(names)} = {value}", assigns=assigns)

    def return_(self, value: Value, cursor: Mapping[Value, str]) -> Block:
        before: Block = (
            (Line("self.depth -= 1"),) if self.optimized.counts_depth else ()
        )
        match value:
            case Compose(MakeNode(kind, collapse=True), (children, *_) as arguments):
                name = self.values.of(children)
                single = Condition(f"len({name}) == 1", "")
                before += (If(((single, (Line(f"return {name}[0]", True),)),)),)
                value = Compose(MakeNode(kind), arguments)
        return (*before, Line(f"return {self.values.of(value, cursor)}", True))

    def conditions(self, switch: Switch) -> tuple[Block, list[Condition]]:
        tests = sum(k != ALL for edge in switch.edges for k, _ in edge.ahead or ())
        subject = "kind" if tests > 1 else _HERE
        before = (Line(f"kind = {_HERE}"),) if tests > 1 else ()
        if len(switch.edges) > 1 and not switch.edges[0].ahead:
            match switch.edges[0].tests:
                case (Predicted(prediction, contested=flow.ALL),):
                    before = (Line(f"alternative = {self.predict(prediction)}"),)
                    numbers = range(1, len(switch.edges) + 1)
                    return before, [condition(f"alternative == {n}") for n in numbers]
        return before, [self.edge(edge, subject) for edge in switch.edges]

    def predict(self, prediction: Prediction) -> str:
        min_precedence = (
            ", min_precedence" * self.optimized.function.takes_min_precedence
        )
        return f"self.predict({self.around.points[prediction]}{min_precedence})"

    def edge(self, edge: Edge, subject: str) -> Condition:
        parts = []
        if edge.ahead:
            callee = edge.target
            while isinstance(callee, Do):
                callee = callee.next
            if isinstance(callee, Call) and callee.is_shortcut:
                return self.shortcut(edge.ahead, subject, callee.rule)
            rule = callee.rule if isinstance(callee, Call) else None
            parts.append(self.lookahead(edge.ahead, subject, 1, rule))
        return plan.all_of([*parts, *(self.test(t, subject) for t in edge.tests)])

    def shortcut(self, ahead: Trie, subject: str, lowest: str) -> Condition:
        """The test for a lone operand, which skips the levels above rule `lowest`."""
        ((kinds, rest),) = ahead
        lone = (
            f"LONE_{identifiers.constant_name(self.around.rules[lowest].written_name)}"
        )
        parts = [self.membership(subject, kinds, name=lone)] if kinds != ALL else []
        for after, _ in rest or ():
            name = f"{'CONTINUES' if after < 0 else 'ENDS'}_{self.owner}"
            parts.append(self.membership("kinds[self.position + 1]", after, name=name))
        return plan.all_of(parts)

    def test(self, test: Test, subject: str) -> Condition:
        match test:
            case Rank(level):
                return Condition(
                    f"min_precedence <= {level}", f"min_precedence > {level}"
                )
            case Lookahead():
                text = f"self.ahead({self.around.points[test]})"
                if self.naming.facts.meaning.effects.is_changeable(test):
                    text = f"self.ahead_uncached({self.around.points[test]})"
                    text = (
                        f"self.record_test({text})"
                        if self.around.notes_conditions
                        else text
                    )
                matches = Condition(text, f"not {text}")
                return ~matches if test.negated else matches
            case Predicted(prediction, number, contested):
                wins = condition(f"{self.predict(prediction)} == {number}")
                if contested in (0, ALL):
                    return wins
                return plan.any_of([~self.membership(subject, contested), wins])
            case Holds(value, written):
                text = self.values.of(value)
                noted = written and self.around.notes_conditions
                return condition(f"self.record_test({text})" if noted else text)

    def lookahead(
        self, trie: Trie, subject: str, depth: int, callee: str | None = None
    ) -> Condition:
        options = []
        for kinds, rest in trie:
            parts = [] if kinds == ALL else [self.membership(subject, kinds, callee)]
            if rest:
                further = f"kinds[self.position + {depth}]"
                parts.append(self.lookahead(rest, further, depth + 1))
            options.append(plan.all_of(parts))
        return plan.any_of(options)

    def membership(
        self, subject: str, kinds: int, callee: str | None = None, name: str = ""
    ) -> Condition:
        """`subject == PLUS` for one kind, and `subject in STARTS_TERM` for more."""
        if kinds < 0:
            return ~self.membership(subject, ~kinds, name=name)
        self.reads_kinds = True
        if kinds.bit_count() == 1:
            name = self.naming.constants[bits(kinds)[0]]
            return Condition(f"{subject} == {name}", f"{subject} != {name}")
        name = self.naming.token_set(
            kinds, self.rules_near(callee), name or f"IN_{self.owner}"
        )
        return Condition(f"{subject} in {name}", f"{subject} not in {name}")

    def rules_near(self, callee: str | None) -> Iterator[Rule]:
        """The rules after which a test's set may be named: the one that it leads to first."""
        rules, own = self.naming.facts.grammar.rule, self.optimized.function.rule
        if callee in rules:
            yield rules[callee]
        for part in walk_rule(own):
            if isinstance(part, Nonterminal):
                yield rules[part.name]
        yield own


def _evident_type(value: Value, result: Type | None) -> Type | None:
    """The type that a checker infers for a value without help."""
    match value:
        case Cursor.RESULT:
            return result
        case Cursor.POSITION:
            return types.INDEX
        case Cursor.TEXT:
            return types.TEXT
        case Cursor.TOKEN | TokenAs():
            return types.TOKEN
        case Variable(type=type) if type in (types.NODE, types.TOKEN, types.INDEX):
            return type
        case Compose(MakeNode(collapse=False)):
            return types.NODE
        case Compose(MakeInstance(alias)):
            return frozenset({Instance(alias)})
        case _:
            return None
