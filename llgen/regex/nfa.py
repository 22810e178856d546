"""Thompson's automaton of an expression, with its paths in the order written.

When a path reaches the end, the later paths that have passed a lazy choice are dropped,
and all others go on to seek a longer match. That is ANTLR's rule. With no lazy choice it
gives the longest match, and if every path counts as lazy it gives that of `re`.
"""

from collections.abc import Iterable
from enum import Enum, auto
from typing import NamedTuple

from llgen.grammar.budget import Budget
from llgen.grammar.intervals import Ranges, contains
from llgen.regex import regexes
from llgen.regex.regexes import (
    Alternation,
    Anchor,
    Atom,
    Concat,
    Group,
    Loop,
    Node,
    Recursion,
)

DONE = 0
Thread = tuple[int, bool]  # a state, and whether the path to it was lazy
Threads = tuple[Thread, ...]


class Op(Enum):
    TAKE = auto()
    END = auto()  # goes on only at the end of the text
    FORK = auto()
    LAZY_FORK = auto()
    CALL = auto()  # the targets are where it goes on, and the callee's start
    DONE = auto()


class State(NamedTuple):
    op: Op
    targets: tuple[int, ...] = ()
    chars: Ranges = ()


def has_paths(node: Node) -> bool:
    r"""Whether it has an automaton: it is plain, but for recursion and `\Z`."""
    for part in regexes.walk(node, looks=False):
        match part:
            case Atom() | Concat() | Alternation() | Loop(manner="" | "?"):
                pass
            case Anchor(source=r"\Z") | Recursion():
                pass
            case Group(name=str()):
                pass  # a backreference to it is refused for itself
            case _:
                return False
    return True


class Nfa:
    """Making one may be OverBudget. A recursion at the very end is only a jump."""

    def __init__(self, node: Node, budget: Budget) -> None:
        self.states = [State(Op.DONE)]
        self._budget = budget
        self._bodies: dict[str, Node] = {}
        self._entries: dict[tuple[str, int], int] = {}
        self.start = self._build(node, DONE)

    def uses(self, op: Op) -> bool:
        return any(state.op is op for state in self.states)

    def _add(self, op: Op, *targets: int, chars: Ranges = ()) -> int:
        self._budget.spend()
        self.states.append(State(op, targets, chars))
        return len(self.states) - 1

    def _build(self, node: Node, then: int) -> int:
        match node:
            case Atom(chars):
                return self._add(Op.TAKE, then, chars=chars)
            case Concat(parts):
                for part in reversed(parts):
                    then = self._build(part, then)
                return then
            case Alternation(parts):
                return self._add(Op.FORK, *[self._build(part, then) for part in parts])
            case Loop():
                return self._loop(node, then)
            case Group(body, str(name)):
                self._bodies[name] = body
                return self._entry(name, then)
            case Recursion(name=name) if (name, then) in self._entries:
                return self._entries[name, then]
            case Recursion(name=name):
                return self._add(Op.CALL, then, self._entry(name, DONE))
        return self._add(Op.END, then)

    def _entry(self, name: str, then: int) -> int:
        if (name, then) not in self._entries:
            entry = self._entries[name, then] = self._add(Op.FORK)
            body = self._build(self._bodies[name], then)
            self.states[entry] = State(Op.FORK, (body,))
        return self._entries[name, then]

    def _loop(self, loop: Loop, then: int) -> int:
        fork, order = (Op.LAZY_FORK, -1) if loop.manner == "?" else (Op.FORK, 1)
        start, required = then, loop.least
        if loop.most is None:
            again = self._add(fork)
            first = self._build(loop.body, again)
            self.states[again] = State(fork, (first, then)[::order])
            start, required = first if required else again, required - 1
        else:
            for _ in range(loop.most - loop.least):
                start = self._add(fork, *(self._build(loop.body, start), then)[::order])
        for _ in range(required):
            start = self._build(loop.body, start)
        return start

    def closure(self, threads: Iterable[Thread]) -> Threads:
        """All that these reach without a character, in order. A call is not entered."""
        found: list[Thread] = []
        stack, seen, is_done = [*threads][::-1], set(), False
        while stack:
            number, lazy = thread = stack.pop()
            if thread in seen:
                continue
            seen.add(thread)
            op, targets, _ = self.states[number]
            if op in (Op.FORK, Op.LAZY_FORK):
                lazy = lazy or op is Op.LAZY_FORK
                stack += [(target, lazy) for target in reversed(targets)]
            elif not (lazy and is_done):
                found.append(thread)
                is_done = is_done or op is Op.DONE
        return tuple(found)

    def matches(self, text: str, *, then_end: bool = False) -> bool:
        """Whether it takes all of a text, and perhaps its end, without a recursion."""
        threads = self.closure([(self.start, False)])
        for char in [*text, *[""] * then_end]:
            states = ((self.states[number], lazy) for number, lazy in threads)
            threads = self.closure(
                (state.targets[0], lazy)
                for state, lazy in states
                if (contains(state.chars, char) if char else state.op is Op.END)
            )
        return any(number == DONE for number, _ in threads)
