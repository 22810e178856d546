"""`A - B`: the texts of one regular pattern that are not those of another, as a pattern.

The DFA of both side by side is minimised, and then its states are eliminated one by one.
That gives far smaller patterns than `elimination.py`, which must also order them for `re`.
"""

from llgen.grammar.budget import Budget, OverBudget
from llgen.grammar.intervals import Ranges
from llgen.grammar.patterns import Characters, Either, Joined, Pattern, Regex, Repeated
from llgen.regex import charsets, regexes, unicode
from llgen.regex.dfa import Determinizer, Dfa, alphabet_of, minimize
from llgen.regex.nfa import Nfa, Policy
from llgen.regex.parsing import (
    MAX_DEPTH,
    MAX_PARTS,
    PatternError,
    PatternTooLarge,
    Reader,
)

_STEPS = 2_000_000
_EMPTY = Joined(())
_START, _ACCEPT = -1, -2


def subtract(left: Pattern, right: Pattern) -> Pattern | None:
    """None if nothing is left. Raises PatternError if a side is not regular or too large."""
    nodes = [Reader().read(side) for side in (left, right)]
    if not all(regexes.is_plain(node, lazy=False) for node in nodes):
        raise PatternError("a side is recursive, or has a lookaround or a lazy loop")
    nfas, budget = [Nfa(node, Policy.LONGEST) for node in nodes], Budget(_STEPS)
    try:
        if not all(nfa.is_exact for nfa in nfas):  # a count was too large to write out
            raise OverBudget
        both = Determinizer(alphabet_of(nfas)).product(nfas, budget, within_first=True)
        left_only = [n for n, some in enumerate(both.matching) if some == (0,)]
        return _eliminate(minimize(both, left_only), budget) if left_only else None
    except OverBudget:
        raise PatternTooLarge("its automaton is too large") from None


def _eliminate(dfa: Dfa, budget: Budget) -> Pattern:
    """Replaces each state by edges from its sources to its targets, the cheapest first."""
    live = list(range(len(dfa.moves)))
    out: dict[int, dict[int, Pattern]] = {_START: {0: _EMPTY}}
    into: dict[int, dict[int, None]] = {state: {} for state in (*live, _ACCEPT)}
    for state, moves in enumerate(dfa.moves):
        out[state] = {to: _one_of(dfa.alphabet.chars(on)) for to, on in moves.items()}
        out[state] |= {_ACCEPT: _EMPTY} if state in dfa.accepting else {}
    for state, edges in out.items():
        for to in edges:
            into[to][state] = None
    live.reverse()  # the far ends first, so that shared beginnings stay shared
    while live:
        budget.spend(len(live))
        state = min(live, key=lambda s: len(into[s]) * len(out[s]))
        live.remove(state)
        again = out[state].pop(state, None)
        loop = [Repeated(again, 0, None)] if again else []
        for source in (each for each in into.pop(state) if each != state):
            before = out[source].pop(state)
            for to, after in out[state].items():
                budget.spend(10)
                path = _joined([before, *loop, after])
                out[source][to] = (
                    _either(out[source][to], path) if to in out[source] else path
                )
                into[to][source] = None
        for to in out.pop(state):
            del into[to][state]
    _check_size(out[_START][_ACCEPT])
    return out[_START][_ACCEPT]


def _one_of(chars: Ranges) -> Pattern:
    if unicode.with_twins(chars) == chars:
        return Characters(unicode.without_twins(chars))
    classes = tuple(map(Regex, charsets.classes(chars)))
    return Either(classes) if classes[1:] else classes[0]


def _joined(parts: list[Pattern]) -> Pattern:
    flat = [p for n in parts for p in (n.parts if isinstance(n, Joined) else (n,))]
    return flat[0] if len(flat) == 1 else Joined(tuple(flat))


def _either(one: Pattern, other: Pattern) -> Pattern:
    match one, other:
        case (Joined(()), part) | (part, Joined(())):
            return Repeated(part, 0, 1)
        case Repeated(part, 0, 1), _:
            return Repeated(_either(part, other), 0, 1)
        case Either(options), _:
            return Either((*options, other))
    return Either((one, other))


def _check_size(pattern: Pattern) -> None:
    """Raises OverBudget if it is too large once its shared parts are written out."""
    budget, stack = Budget(MAX_PARTS // 2), [(pattern, 0)]
    while stack:
        part, depth = stack.pop()
        budget.spend(1 if depth < MAX_DEPTH * 3 // 4 else MAX_PARTS)
        match part:
            case Joined(parts) | Either(parts):
                stack += [(each, depth + 1) for each in parts]
            case Repeated(inner):
                stack.append((inner, depth + 1))
