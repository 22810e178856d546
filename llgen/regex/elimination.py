"""State elimination: from a DFA to an expression with which `re` finds its longest match.

The DFA of `a|ab+` gives `ab*`. Only one path fits a text, and the ways to go on come before
the way to stop, so `re` backtracks only to the last state that accepts. The expression can
be exponential in the number of states.
"""

from collections import defaultdict
from dataclasses import replace
from functools import cache

from llgen.grammar.budget import Budget, OverBudget
from llgen.grammar.graphs import components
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
_START, _ACCEPT = -1, -2


def expression(dfa: Dfa, budget: Budget) -> Node | None:
    """One that is quick to match, or None if it matches nothing. May raise OverBudget.

    Each state goes after all that it leads to, so that alternatives begin differently.
    """
    groups = components([0], lambda state: reversed(dfa.moves[state]))
    if node := eliminate(dfa, groups, budget):
        _measure(node, Budget(_MAX_LENGTH))
    return node


def eliminate(dfa: Dfa, groups: list[list[int]], budget: Budget) -> Node | None:
    """Replaces each state of a minimal DFA by edges from its sources to its targets.

    The states go group by group, and in a group the one that adds the fewest edges first.
    The result shares its parts, and may be too large to walk. May raise OverBudget.
    """
    atom = cache(lambda mask: one_of(dfa.alphabet.chars(mask)))
    # The alternatives on each edge, by its source and target, in the order to try them.
    out: dict[int, dict[int, list[Node]]] = {_START: {0: [EMPTY]}}
    into: dict[int, set[int]] = defaultdict(set, {0: {_START}})
    for state, moves in enumerate(dfa.moves):
        out[state] = {target: [atom(mask)] for target, mask in moves.items()}
        out[state] |= {_ACCEPT: [EMPTY]} if state in dfa.accepting else {}
        for target in out[state]:
            into[target].add(state)
    for left in map(set, groups):
        while left:
            state = min(left, key=lambda s: (len(into[s]) * len(out[s]), -s))
            left.remove(state)
            edges, sources = out.pop(state), into.pop(state) - {state}
            budget.spend(len(left) + len(sources) * len(edges))
            cycles = [Loop(either(edges.pop(state)), 0, None)] if state in edges else []
            befores = {source: _either(out[source].pop(state)) for source in sources}
            for target, options in edges.items():
                after = chain([*cycles, _either(options)])
                into[target].remove(state)
                into[target] |= sources
                for source, before in befores.items():
                    out[source].setdefault(target, []).insert(0, _joined(before, after))
    return _either(out[_START][_ACCEPT]) if out[_START] else None


def _joined(before: Node, after: Node) -> Node:
    """The two in a row, with `aa*` as `a+`."""
    first, *rest = after.parts or [after] if isinstance(after, Concat) else [after]
    if isinstance(first, Loop) and first.body is before and first.most is None:
        return chain([replace(first, least=first.least + 1), *rest])
    return chain([before, after])


def _either(options: list[Node]) -> Node:
    if len(options) > 1 and options[-1] is EMPTY:
        return Loop(either(options[:-1]), 0, 1)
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
