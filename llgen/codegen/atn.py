"""The flow graphs as an augmented transition network (ATN), for the runtime.

Each point becomes a word, such as `t3,7`: take terminal 3, and go to point 7. See
`templates/runtime/parsing/atn.py` for the format. An ATN says only what can be read, so
it keeps just the tests that take input away from another branch. In a module that
predicts it has them all, so that the runtime can replay the parser's steps.
"""

import textwrap
from dataclasses import dataclass

from llgen.decisions.program import Program
from llgen.grammar.model import Lookahead, Python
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


@dataclass(frozen=True)
class ATN:
    """The arguments of the runtime's `_TransitionNetwork` and `_Predictor`."""

    rules: dict[str, int]
    terminals: list[tuple[str, int]]
    sets: list[int]
    lines: list[str]  # the words, wrapped
    predicates: dict[Lookahead, int]
    choices: dict[Prediction, int]
    nested: list[int]  # the calls that prediction does not enter
    tries: list[Trie]
    conditions: dict[Python, int]
    changeable: list[tuple[str, int]]  # the tests that an action can affect
    copies: dict[
        str, str
    ]  # those of `rules` that are copies, with their names as written


def make_atn(program: Program, facts: Facts, *, tests_ahead: bool) -> ATN:
    """`tests_ahead` includes the conditions even if no prediction or predicate does."""
    table = _WordTable(program, facts, tests_ahead)
    rules = {name: table.entry(name) for name in table.entries}
    predicates = {
        predicate: table.number(graph)
        for predicate, graph in program.predicates.items()
        if predicate in table.used
    }
    while table.waiting:
        point = table.waiting.pop()
        table.words[table.numbers[point]] = table.word(point)
    terminals = [(name, facts.sets.masks[name]) for name in table.terminals]
    lines = textwrap.wrap(" ".join(table.words), 84, break_long_words=False)
    effects = facts.meaning.effects
    changeable = [
        ("q", n) for c, n in table.conditions.items() if c in effects.changeable
    ]
    changeable += [
        ("p", table.number(graph))
        for predicate, graph in program.predicates.items()
        if effects.is_changeable(predicate) and table.skip_steps(graph) in table.numbers
    ]
    return ATN(
        rules,
        terminals,
        list(table.sets),
        lines,
        predicates,
        table.choices,
        sorted(table.numbers[call] for call in table.nested if call in table.numbers),
        list(table.tries),
        table.conditions,
        changeable,
        {n: r.written_name for n, r in program.rules.items() if n != r.written_name},
    )


class _WordTable:
    def __init__(self, program: Program, facts: Facts, tests_ahead: bool) -> None:
        self.program = program
        self.masks = facts.sets.masks
        self.operators = facts.operators
        self.entries = {function.name: function.entry for function in program.functions}
        self.entries |= program.undecided
        self.used = {
            test
            for function in program.functions
            for point in flow.points(function.entry)
            for test in flow.tests_of(point)
        }
        self.words: list[str] = []
        self.word_numbers: dict[str, int] = {}
        self.numbers: dict[Point, int] = {}
        self.starts: dict[str, int] = {}
        self.waiting: list[Point] = []
        self.terminals: dict[str, int] = {}
        self.sets: dict[int, int] = {}
        self.tries: dict[Trie, int] = {}
        self.choices: dict[Prediction, int] = {}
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
            self.add("r")  # prediction needs a return, even if no rule ends
            graphs = {function.name: function.entry for function in program.functions}
            points = (p for entry in graphs.values() for p in flow.points(entry))
            jumps = {p for p in points if isinstance(p, Call) and self.is_tail_call(p)}
            self.nested = nested_calls(graphs, jumps)

    def is_tail_call(self, call: Call) -> bool:
        ends = isinstance(self.skip_steps(call.next), Return)
        rule = self.program.rules.get(call.rule)  # an undecided rule has no function
        return ends and (rule.name if rule else call.rule) not in self.operators

    def add(self, word: str) -> int:
        if word not in self.word_numbers:
            self.word_numbers[word] = len(self.words)
            self.words.append(word)
        return self.word_numbers[word]

    def entry(self, name: str) -> int:
        """The number of a rule's first point, which no other rule may share."""
        if name not in self.starts:
            point = self.skip_steps(self.entries[name])
            if isinstance(point, Return):
                point = Switch([], point)
            self.starts[name] = self.number(point)
        return self.starts[name]

    def number(self, point: Point) -> int:
        point = self.skip_steps(point)
        if isinstance(point, Return):
            return self.add("r")
        if point not in self.numbers:
            self.numbers[point] = len(self.words)
            self.words.append("")
            self.waiting.append(point)
        return self.numbers[point]

    def set(self, kinds: int) -> int:
        return self.sets.setdefault(kinds, len(self.sets))

    def restricted(self, kinds: int, target: int) -> int:
        return target if kinds == ALL else self.add(f"o{self.set(kinds)},{target}")

    def fork(self, targets: list[int]) -> str:
        return "f" + ",".join(map(str, dict.fromkeys(targets)))

    def word(self, point: Point) -> str:
        match point:
            case Take():
                return self.take(point)
            case Call(rule, min_precedence=min_precedence):
                if self.is_tail_call(point) and point not in self.nested:
                    return f"j{self.entry(rule)}"
                return f"c{self.entry(rule)},{min_precedence or 0},{self.number(point.next)}"
            case Only(kinds):
                return f"o{self.set(kinds)},{self.number(point.next)}"
            case Guard(tests):
                edge = Edge(((ALL, None),), tests, point.next)
                return self.fork(self.parallel_edges([edge], None))
            case Switch(edges, default) if self.predicts:
                return self.fork([self.ordered_tests(edges, default)])
            case Switch(edges, default):
                return self.fork(self.parallel_edges(edges, default))
            case Do():
                after, nowhere = self.number(point.next), self.add("f")
                return f"q{_ACTION},{self.set(ALL)},{after},{nowhere}"
            case Fork() | Link() | Return():
                return self.fork([self.number(p) for p in flow.successors(point)])

    def take(self, take: Take) -> str:
        after = self.number(take.next)
        words = [
            f"t{self.terminals.setdefault(name, len(self.terminals))},{after}"
            for name in take.terminals
        ]
        if len(words) == 1 and take.kinds == self.masks[take.terminals[0]]:
            return words[0]
        return self.fork(
            [self.restricted(take.kinds, self.add(word)) for word in words]
        )

    def parallel_edges(self, edges: list[Edge], default: Point | None) -> list[int]:
        """A switch as a fork, each branch less the tokens that an earlier one wins."""
        later = [self.number(default)] if default else []
        for edge in reversed(edges):
            target = self.number(edge.target)
            predicates = [
                test
                for test in edge.tests
                if isinstance(test, Lookahead)
                or (isinstance(test, Holds) and self.condition(test))
            ]
            match edge.tests:
                case (Rank(level),):
                    rest = self.any_of(later)
                    later = [
                        self.add(f"l{level},{self.set(edge.wins)},{target},{rest}")
                    ]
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

    def ordered_tests(self, edges: list[Edge], default: Point | None) -> int:
        """A switch as a chain of tests, each of which leads to the next if it fails."""
        later = self.number(default) if default else self.add("f")
        conflicting: list[int] = []
        for edge in reversed(edges):
            target = self.number(edge.target)
            for test in reversed(edge.tests):
                if isinstance(test, Predicted):
                    conflicting.insert(0, target)
                    if test.number == 1:
                        target = self.choices[test.prediction] = len(self.words)
                        self.words.append(
                            "f" + ",".join(map(str, [*conflicting, later]))
                        )
                        conflicting = []
                else:
                    target = self.test(self.test_name(test), ALL, target, later)
            if edge.ahead:
                trie = self.tries.setdefault(edge.ahead, len(self.tries))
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
                return f"l{level}"
            case Holds():
                return f"q{self.condition(test)}"
            case Lookahead(negated=negated):
                return f"{'n' if negated else 'p'}{self.number(self.program.predicates[test])}"

    def condition(self, test: Holds) -> int:
        return max((self.conditions.get(c, 0) for c in code_in(test.value)), default=0)

    def test(self, head: str, kinds: int, yes: int, no: int) -> int:
        return self.add(f"{head},{self.set(kinds)},{yes},{no}")

    def guarded(
        self,
        predicates: list[Lookahead | Holds],
        kinds: int,
        target: int,
        others: list[int],
    ) -> int:
        """Goes to `target` on these kinds if all the predicates hold, else to `others`."""
        rest = self.any_of(others)
        for predicate in reversed(predicates):
            target = self.test(self.test_name(predicate), kinds, target, rest)
        return target

    def any_of(self, targets: list[int]) -> int:
        return targets[0] if len(targets) == 1 else self.add(self.fork(targets))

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
