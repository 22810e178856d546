"""From a DFA to an expression with which `re` finds the DFA's longest match.

Each state is written as its cycles, repeated, and then its exits, with stopping last:
the DFA of `a|ab+` gives `ab*`. Only one path fits a text, so `re` backtracks only to the
last state that accepts. The expression can be exponential in the number of states.
"""

from dataclasses import replace

from llgen.grammar.budget import Budget, OverBudget
from llgen.grammar.graphs import reachable
from llgen.regex.dfa import Dfa
from llgen.regex.regexes import (
    EMPTY,
    Alternation,
    Atom,
    Concat,
    Loop,
    Node,
    chain,
    either,
    one_of,
)

_MAX_DEPTH = 60  # of brackets, which `re` reads by recursion
_MAX_LENGTH = 60_000  # characters of source


def expression(dfa: Dfa, budget: Budget) -> Node | None:
    """None if it matches nothing. Raises OverBudget if it would be too large."""
    node = _Writer(dfa, budget).paths(0, None, frozenset(), 0)
    if node is not None:
        _measure(node, Budget(_MAX_LENGTH))
    return node


class _Writer:
    def __init__(self, dfa: Dfa, budget: Budget) -> None:
        self._dfa = dfa
        self._budget = budget
        self._atoms: dict[int, Atom] = {}
        self._ahead: dict[int, frozenset[int]] = {}
        self._paths: dict[tuple[int, int | None, frozenset[int]], Node | None] = {}

    def paths(
        self, state: int, goal: int | None, barred: frozenset[int], depth: int
    ) -> Node | None:
        """The paths from `state` to `goal`, or else to a match, that avoid `barred`."""
        if depth > 4 * _MAX_DEPTH:
            raise OverBudget
        ahead = self._reach(state)
        if goal is not None and goal not in ahead:
            return None
        key = state, goal, barred & ahead
        if key not in self._paths:
            self._budget.spend(1 + len(self._dfa.moves[state]))
            barred |= {state}
            exits = self._options(state, goal, barred, depth)
            if goal is None and state in self._dfa.accepting:
                exits.append(EMPTY)
            parts = (
                [*self._cycles(state, barred, depth), _either(exits)] if exits else []
            )
            self._paths[key] = chain(parts) if parts else None
        return self._paths[key]

    def _reach(self, state: int) -> frozenset[int]:
        if state not in self._ahead:
            moves = self._dfa.moves
            self._ahead[state] = frozenset(reachable([state], moves.__getitem__))
            self._budget.spend(len(self._ahead[state]) // 8)
        return self._ahead[state]

    def _cycles(self, state: int, barred: frozenset[int], depth: int) -> list[Node]:
        """The ways back to `state`, repeated. One over a single class is kept apart for speed."""
        own = self._dfa.moves[state].get(state)
        run: list[Node] = [Loop(self._atom(own), 0, None)] if own else []
        if longer := self._options(state, state, barred, depth):
            return [*run, Loop(chain([_either(longer), *run]), 0, None)]
        return run

    def _options(
        self, state: int, goal: int | None, barred: frozenset[int], depth: int
    ) -> list[Node]:
        """For each move out of `state`, its class and the paths from there."""
        found: list[Node] = []
        for target, mask in self._dfa.moves[state].items():
            if target == goal != state:
                found.append(self._atom(mask))
            elif target not in barred and (
                rest := self.paths(target, goal, barred, depth + 1)
            ):
                found.append(_prefixed(self._atom(mask), rest))
        return found

    def _atom(self, mask: int) -> Atom:
        if mask not in self._atoms:
            self._atoms[mask] = one_of(self._dfa.alphabet.chars(mask))
        return self._atoms[mask]


def _prefixed(atom: Atom, rest: Node) -> Node:
    """The two in a row, with `aa*` as `a+`."""
    first, *others = (rest.parts or [rest]) if isinstance(rest, Concat) else [rest]
    if isinstance(first, Loop) and first.body is atom and first.most is None:
        return chain([replace(first, least=first.least + 1), *others])
    return chain([atom, rest])


def _either(options: list[Node]) -> Node:
    if len(options) > 1 and options[-1] is EMPTY:
        return Loop(_either(options[:-1]), 0, 1)
    return either(options)


def _measure(node: Node, room: Budget, depth: int = 0) -> None:
    """Raises OverBudget if the source would be too long or too deeply nested."""
    if depth > _MAX_DEPTH:
        raise OverBudget
    room.spend(len(node.source) if isinstance(node, Atom) else 2)
    if isinstance(node, Concat | Alternation):
        for part in node.parts:
            _measure(part, room, depth + isinstance(node, Alternation))
    elif isinstance(node, Loop):
        _measure(node.body, room, depth + 1)
