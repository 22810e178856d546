"""The flow graphs as an augmented transition network (ATN), for the runtime.

Each point becomes a word, such as `t$3,7`: take the rule's operand 3, a terminal, and go
to its point 7. So a rule's words depend on no other rule. See
`templates/runtime/parsing/atn.py` for the format. An ATN says only what can be read, so
it keeps just the tests that take input away from another branch. In a module that
predicts it has them all, so that the runtime can replay the parser's steps.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from llgen.decisions.program import Program
from llgen.grammar.model import Lookahead, Python, walk_rule
from llgen.ir import flow
from llgen.ir.flow import (
    ALL,
    Call,
    Do,
    Edge,
    Fork,
    Guard,
    Holds,
    Link,
    Only,
    Point,
    Predicted,
    Prediction,
    Rank,
    Return,
    Switch,
    Take,
    Trie,
)
from llgen.ir.values import code_in
from llgen.lowering.facts import Facts
from llgen.optimization.nested_calls import nested_calls

_ACTION = 1  # the condition that marks an action; the grammar's own come after it
_RETURN = "r"  # the one point that all rules share


@dataclass(frozen=True, slots=True)
class KindSet:
    kinds: int


# A rule's or terminal's name, a plain number, a set of kinds, or a trie of lookahead.
Operand = str | int | KindSet | Trie


@dataclass(frozen=True, slots=True)
class Row:
    """The graph of one rule or predicate."""

    words: str
    operands: tuple[Operand, ...]
    nested: tuple[int, ...]  # the calls that prediction does not enter


@dataclass(frozen=True)
class ATN:
    """The arguments of the runtime's `_TransitionNetwork` and `_Predictor`."""

    rows: dict[str, Row]
    terminals: dict[str, int]  # those that the rows take, with their kinds
    shown_as: dict[str, str]  # rules' copies by their written names; predicates by none
    predicates: dict[Lookahead, str]  # the rows of those that a method tests
    choices: dict[Prediction, tuple[str, int]]  # the row and the point of each
    conditions: dict[Python, int]
    changeable: list[str | int]  # predicates and conditions that an action can affect

    @property
    def has_tests(self) -> bool:
        operands = (each for row in self.rows.values() for each in row.operands)
        return any(isinstance(each, KindSet) for each in operands)


def make_atn(program: Program, facts: Facts, *, tests_ahead: bool) -> ATN:
    """`tests_ahead` includes the conditions even if no prediction or predicate does."""
    network = _Network(program, facts, tests_ahead)
    predicates = {
        predicate: network.row_of(predicate)
        for predicate in program.predicates
        if predicate in network.used
    }
    rows = {}
    for name, entry in network.entries:  # which grows, if a predicate holds another
        rows[name] = _RowWriter(network, name).row(entry)
    effects = facts.meaning.effects
    shown_as = {name: rule.written_name for name, rule in program.rules.items()}
    shown_as |= dict.fromkeys(network.predicates.values(), "")
    return ATN(
        rows,
        {name: facts.sets.masks[name] for name in sorted(network.terminals)},
        {name: shown for name, shown in shown_as.items() if name != shown},
        predicates,
        network.choices,
        network.conditions,
        [n for code, n in network.conditions.items() if code in effects.changeable]
        + [row for p, row in network.predicates.items() if effects.is_changeable(p)],
    )


def predicate_owners(facts: Facts) -> dict[Lookahead, str]:
    """The rule in which each predicate is written."""
    return {
        part: rule.name
        for rule in facts.grammar.rules
        for part in walk_rule(rule, predicates=True)
        if isinstance(part, Lookahead)
    }


class _Network:
    """What the rows of one ATN have in common."""

    def __init__(self, program: Program, facts: Facts, tests_ahead: bool) -> None:
        self.program = program
        self.masks = facts.sets.masks
        self.operators = facts.operators
        graphs = {function.name: function.entry for function in program.functions}
        self.entries = [*graphs.items(), *program.undecided.items()]
        self.used = {
            test
            for entry in graphs.values()
            for point in flow.points(entry)
            for test in flow.tests_of(point)
        }
        self.owners = predicate_owners(facts) if program.predicates else {}
        self.predicates: dict[Lookahead, str] = {}
        self.terminals: set[str] = set()
        self.choices: dict[Prediction, tuple[str, int]] = {}
        self.predicts = any(isinstance(test, Predicted) for test in self.used)
        effects = facts.meaning.effects
        tests_ahead = tests_ahead or self.predicts or bool(effects.probed)
        known = (
            c for c in effects.conditions if tests_ahead and c not in effects.labelled
        )
        self.conditions = {code: n for n, code in enumerate(known, _ACTION + 1)}
        self.actions = effects.seen if tests_ahead else frozenset()  # that tests see
        self.nested: set[Call] = set()
        if self.predicts:
            points = (p for entry in graphs.values() for p in flow.points(entry))
            jumps = {p for p in points if isinstance(p, Call) and self.is_tail_call(p)}
            self.nested = nested_calls(graphs, jumps)

    def is_tail_call(self, call: Call) -> bool:
        ends = isinstance(self.skip_steps(call.next), Return)
        rule = self.program.rules.get(call.rule)  # an undecided rule has no function
        return ends and (rule.name if rule else call.rule) not in self.operators

    def row_of(self, predicate: Lookahead) -> str:
        """The name of a predicate's row: `&stat` and `&&stat` for the two in `stat`."""
        if predicate not in self.predicates:
            name, taken = self.owners[predicate], dict(self.entries)
            while name == self.owners[predicate] or name in taken:
                name = f"&{name}"
            self.predicates[predicate] = name
            self.entries.append((name, self.program.predicates[predicate]))
        return self.predicates[predicate]

    def condition(self, test: Holds) -> int:
        return max((self.conditions.get(c, 0) for c in code_in(test.value)), default=0)

    def skip_steps(self, point: Point) -> Point:
        """The next point that reads or tests, or whose action a condition can see."""
        while isinstance(point, Link) or (
            isinstance(point, Do)
            and not (
                self.actions and self.actions.intersection(code_in(point.step.value))
            )
        ):
            point = point.next
        return point


class _RowWriter:
    """Writes the words of one graph. It refers to a point by its number, as text."""

    def __init__(self, network: _Network, name: str) -> None:
        self.network, self.name = network, name
        self.words: list[str] = []
        self.word_numbers: dict[str, str] = {}
        self.numbers: dict[Point, int] = {}
        self.waiting: list[Point] = []
        self.operands: dict[Operand, str] = {}

    def row(self, entry: Point) -> Row:
        if self.number(entry) == _RETURN:
            self.add(self.fork([_RETURN]))
        while self.waiting:
            point = self.waiting.pop()
            self.words[self.numbers[point]] = self.word(point)
        nested = (
            n for point, n in self.numbers.items() if point in self.network.nested
        )
        return Row(" ".join(self.words), tuple(self.operands), tuple(nested))

    def add(self, word: str) -> str:
        if word not in self.word_numbers:
            self.word_numbers[word] = str(len(self.words))
            self.words.append(word)
        return self.word_numbers[word]

    def number(self, point: Point) -> str:
        point = self.network.skip_steps(point)
        if isinstance(point, Return):
            return _RETURN
        if point not in self.numbers:
            self.numbers[point] = len(self.words)
            self.words.append("")
            self.waiting.append(point)
        return str(self.numbers[point])

    def operand(self, value: Operand) -> str:
        return self.operands.setdefault(value, f"${len(self.operands)}")

    def set(self, kinds: int) -> str:
        return self.operand(KindSet(kinds))

    def restricted(self, kinds: int, target: str) -> str:
        return target if kinds == ALL else self.add(f"o{self.set(kinds)},{target}")

    def fork(self, targets: list[str]) -> str:
        return "f" + ",".join(dict.fromkeys(targets))

    def word(self, point: Point) -> str:
        match point:
            case Take():
                return self.take(point)
            case Call(rule, min_precedence=min_precedence):
                if (
                    self.network.is_tail_call(point)
                    and point not in self.network.nested
                ):
                    return f"j{self.operand(rule)}"
                callee, level = self.operand(rule), self.operand(min_precedence or 0)
                return f"c{callee},{level},{self.number(point.next)}"
            case Only(kinds):
                return f"o{self.set(kinds)},{self.number(point.next)}"
            case Guard(tests):
                edge = Edge(((ALL, None),), tests, point.next)
                return self.fork(self.parallel_edges([edge], None))
            case Switch(edges, default) if self.network.predicts:
                return self.fork([self.ordered_tests(edges, default)])
            case Switch(edges, default):
                return self.fork(self.parallel_edges(edges, default))
            case Do():
                after, nowhere = self.number(point.next), self.add("f")
                return f"q{self.operand(_ACTION)},{self.set(ALL)},{after},{nowhere}"
            case Fork() | Link() | Return():
                return self.fork([self.number(p) for p in flow.successors(point)])

    def take(self, take: Take) -> str:
        after = self.number(take.next)
        words = [f"t{self.operand(name)},{after}" for name in take.terminals]
        self.network.terminals.update(take.terminals)
        if len(words) == 1 and take.kinds == self.network.masks[take.terminals[0]]:
            return words[0]
        return self.fork(
            [self.restricted(take.kinds, self.add(word)) for word in words]
        )

    def parallel_edges(self, edges: list[Edge], default: Point | None) -> list[str]:
        """A switch as a fork, each branch less the tokens that an earlier one wins."""
        later = [self.number(default)] if default else []
        for edge in reversed(edges):
            target = self.number(edge.target)
            predicates = [
                test
                for test in edge.tests
                if isinstance(test, Lookahead)
                or (isinstance(test, Holds) and self.network.condition(test))
            ]
            match edge.tests:
                case (Rank() as rank,):
                    later = [self.guarded([rank], edge.wins, target, later)]
                case _ if predicates:
                    # A condition that the ATN does not test may always be false.
                    wins = edge.wins if len(predicates) == len(edge.tests) else 0
                    shared_kinds = flow.first_tokens(edge.ahead or ()) & ~wins
                    if wins:
                        later = [self.guarded(predicates, wins, target, later)]
                    if shared_kinds:
                        later.append(self.guarded(predicates, shared_kinds, target, []))
                case () if edge.wins and later:
                    later = [target, self.restricted(~edge.wins, self.any_of(later))]
                case _:
                    later = [target, *later]
        return later

    def ordered_tests(self, edges: list[Edge], default: Point | None) -> str:
        """A switch as a chain of tests, each of which leads to the next if it fails."""
        later = self.number(default) if default else self.add("f")
        conflicting: list[str] = []
        for edge in reversed(edges):
            target = self.number(edge.target)
            for test in reversed(edge.tests):
                if isinstance(test, Predicted):
                    conflicting.insert(0, target)
                    if test.number == 1:
                        place = self.name, len(self.words)
                        self.network.choices[test.prediction] = place
                        self.words.append("f" + ",".join([*conflicting, later]))
                        target = str(place[1])
                        conflicting = []
                else:
                    target = self.test(self.test_name(test), ALL, target, later)
            if edge.ahead:
                trie = self.operand(edge.ahead)
                # In a predicate, any token can follow a branch that reads none.
                kinds = flow.first_tokens(edge.ahead) if edge.tests else ALL
                target = self.test(
                    f"k{trie}", kinds, target, self.restricted(~edge.wins, later)
                )
            later = later if conflicting else target
        return later

    def test_name(self, test: Rank | Holds | Lookahead) -> str:
        match test:
            case Rank(level):
                return f"l{self.operand(level)}"
            case Holds():
                return f"q{self.operand(self.network.condition(test))}"
            case Lookahead(negated=negated):
                return "pn"[negated] + self.operand(self.network.row_of(test))

    def test(self, head: str, kinds: int, yes: str, no: str) -> str:
        return self.add(f"{head},{self.set(kinds)},{yes},{no}")

    def guarded(
        self,
        predicates: Sequence[Rank | Holds | Lookahead],
        kinds: int,
        target: str,
        others: list[str],
    ) -> str:
        """Goes to `target` on these kinds if all the predicates hold, else to `others`."""
        rest = self.any_of(others)
        for predicate in reversed(predicates):
            target = self.test(self.test_name(predicate), kinds, target, rest)
        return target

    def any_of(self, targets: list[str]) -> str:
        return targets[0] if len(targets) == 1 else self.add(self.fork(targets))
