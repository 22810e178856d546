"""Thompson's construction: from a regular expression to a nondeterministic automaton.

A split lists its targets in the order in which `re` would try them, as in Pike's VM.
So `a|bc*` gives these states, of which 6 is the start:

    0 ACCEPT    1 CHAR a -> 0    2 SPLIT -> 3, 0    3 CHAR c -> 2
    4 SPLIT -> 3, 0    5 CHAR b -> 4    6 SPLIT -> 1, 5
"""

from enum import Enum, IntEnum, auto
from typing import NamedTuple

from llgen.grammar.budget import OverBudget
from llgen.grammar.graphs import bits
from llgen.grammar.intervals import Ranges
from llgen.regex import regexes as tree
from llgen.regex.regexes import Atom, Group, Lookaround, Loop, Node

ACCEPT = 0  # the number of the accepting state
MAX_STATES = 50_000  # of an automaton that a module runs, which must be exact
_MAX_UNROLLED = 2_000  # states; beyond them, x{n,m} is approximated by x+ or x*


class Policy(Enum):
    """Which of the texts that an expression can match at some place is its match."""

    FIRST = auto()  # the first that `re` finds: a|ab takes only the a of ab
    LONGEST = auto()
    # The longest, but a path that accepts ends the later ones that passed a lazy loop.
    ANTLR = auto()


class Op(IntEnum):
    """What a state does before it goes on to its first target."""

    CHAR = auto()  # reads a character that `node` matches
    SPLIT = auto()  # goes on to every target
    LOOKAHEAD = auto()  # tests the text ahead with the states from its second target
    LOOKBEHIND = auto()  # tests the previous character with `node`
    UNKNOWN = auto()  # may fail, for a reason that no automaton can follow
    ATOMIC_END = auto()  # ends an atomic group, into which `re` does not backtrack
    ACCEPT = auto()
    CALL = auto()  # matches a recursive part, which starts at its second target
    LAZY_SPLIT = auto()  # under Policy.ANTLR, the split of a lazy loop
    END = auto()  # under Policy.ANTLR, reads the end of the text as one more character
    MATCH = auto()  # with `delegate`, reads what `re` matches with `node`


class State(NamedTuple):
    op: Op
    targets: tuple[int, ...] = ()
    node: Node = tree.EMPTY
    negated: bool = False  # of a lookaround

    @property
    def chars(self) -> Ranges:
        return self.node.chars if isinstance(self.node, Atom) else ()


class Nfa:
    """The `states` of an expression's automaton, and the number of its `start`.

    A backreference, an atomic group or the like is replaced by states that accept more,
    behind one that is UNKNOWN. An automaton with none of those `is_exact`. It also
    `is_regular` if it only reads characters and splits.

    With `delegate`, it is for a module to run: lookarounds, groups and possessive loops
    are left to `re`. Under Policy.ANTLR it raises OverBudget past MAX_STATES.
    """

    def __init__(self, node: Node, policy: Policy, *, delegate: bool = False) -> None:
        self.policy = policy
        self._delegates = delegate
        self.states = [State(Op.ACCEPT)]
        self._bodies: dict[str, Node] = {}
        self._entries: dict[tuple[str, int], int] = {}
        self.start = self._build(node, ACCEPT)
        self.ops = {state.op for state in self.states}
        self.is_exact = Op.UNKNOWN not in self.ops
        self.is_regular = self.ops <= {Op.CHAR, Op.SPLIT, Op.LAZY_SPLIT, Op.ACCEPT}

    def _add(
        self, op: Op, *targets: int, node: Node = tree.EMPTY, negated: bool = False
    ) -> int:
        if len(self.states) > MAX_STATES and self.policy is Policy.ANTLR:
            raise OverBudget
        self.states.append(State(op, targets, node, negated))
        return len(self.states) - 1

    def _build(self, node: Node, then: int) -> int:
        """Adds states that match `node` and go on to `then`. Returns the first."""
        match node:
            case Atom():
                return self._add(Op.CHAR, then, node=node)
            case tree.Concat(parts):
                for part in reversed(parts):
                    then = self._build(part, then)
                return then
            case tree.Alternation(parts):
                return self._add(Op.SPLIT, *[self._build(part, then) for part in parts])
            case (
                Lookaround() | tree.Anchor() | Group() | Loop(manner="+") | tree.Nest()
            ) if self._delegates:
                return self._add(Op.MATCH, then, node=node)
            case Loop(Atom() as body, least, None, "+"):
                then = self._build(Lookaround(body, negated=True), then)
                return self._loop(Loop(body, least, None), then)
            case Loop(body, least, most, "+"):
                return self._build(Group(Loop(body, least, most)), then)
            case Loop():
                return self._loop(node, then)
            case Lookaround(Atom() as atom, True, negated):
                return self._add(Op.LOOKBEHIND, then, node=atom, negated=negated)
            case Lookaround(body, behind, negated):
                first, start = len(self.states), self._build(body, ACCEPT)
                if behind or any(s.op is Op.UNKNOWN for s in self.states[first:]):
                    return self._add(Op.UNKNOWN, then)
                return self._add(Op.LOOKAHEAD, then, start, negated=negated)
            case Group(body, None):
                start = self._build(body, self._add(Op.ATOMIC_END, then))
                return self._add(Op.UNKNOWN, start)
            case tree.END_OF_TEXT if self.policy is Policy.ANTLR:
                return self._add(Op.END, then)
            case Group(body, str(name)) if self.policy is Policy.ANTLR:
                self._bodies[name] = body
                return self._entry(name, then)
            case tree.Recursion(name=name) if self.policy is Policy.ANTLR:
                if (name, then) in self._entries:  # a tail call is only a jump
                    return self._entries[name, then]
                return self._add(Op.CALL, then, self._entry(name, ACCEPT))
            case tree.Anchor(body) | Group(body):
                return self._build(body, then)
            case tree.Conditional(parts):
                return self._add(Op.UNKNOWN, self._build(tree.Alternation(parts), then))
            case tree.Backreference(body) | tree.Nest(body):
                return self._add(Op.UNKNOWN, self._build(body, then))

    def _entry(self, name: str, then: int) -> int:
        """The start of a group that may hold itself, built once for each `then`."""
        if (name, then) not in self._entries:
            entry = self._entries[name, then] = self._add(Op.SPLIT)
            body = self._build(self._bodies[name], then)
            self.states[entry] = State(Op.SPLIT, (body,))
        return self._entries[name, then]

    def _counted(self, loop: Loop, then: int) -> int:
        """A loop with large counts, as calls of parts that match 1, 2, 4, ... iterations."""
        powers = [self._build(loop.body, ACCEPT)]
        for _ in range((loop.most or loop.least).bit_length()):
            second = self._add(Op.CALL, ACCEPT, powers[-1])
            powers.append(self._add(Op.CALL, second, powers[-1]))

        def times(count: int, then: int) -> int:
            for bit in bits(count):
                then = self._add(Op.CALL, then, powers[bit])
            return then

        if loop.most is None:
            again = self._add(Op.SPLIT)
            self.states[again] = State(Op.SPLIT, (times(1, again), then))
            return times(loop.least, again)
        left, count = loop.most - loop.least, 1
        while count := min(count, left):  # some of these add up to any count
            then = self._add(Op.SPLIT, times(count, then), then)
            left, count = left - count, 2 * count
        return times(loop.least, then)

    def _loop(self, loop: Loop, then: int) -> int:
        body, least, most = loop.body, loop.least, loop.most
        is_antlr, order = self.policy is Policy.ANTLR, -1 if loop.manner == "?" else 1
        split = Op.LAZY_SPLIT if is_antlr and order < 0 else Op.SPLIT
        # `re` has rules of its own for an iteration that matches nothing.
        unknown = self.policy is Policy.FIRST and most != 1 and not tree.widths(body)[0]
        copies = least if most is None else most
        room = _MAX_UNROLLED - len(self.states)
        if not is_antlr and copies > 1 and copies * tree.size(body) > room:
            if self._delegates:
                return self._counted(loop, then)
            least, most, unknown = min(least, 1), None, True
        start = then
        if most is None:
            again = self._add(split)
            start = self._build(body, again)
            self.states[again] = State(split, (start, then)[::order])
            if (
                not least
            ):  # `re` tells entering a loop from repeating it; ANTLR does not
                start = again if is_antlr else self._add(split, *(start, then)[::order])
            least -= 1
        else:
            for _ in range(most - least):
                start = self._add(split, *(self._build(body, start), then)[::order])
        for _ in range(least):
            start = self._build(body, start)
        return self._add(Op.UNKNOWN, start) if unknown else start
