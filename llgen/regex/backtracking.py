"""Finds the patterns on which `re` can take exponential time, such as `(a+)+b`."""

from collections import Counter

from llgen.grammar.budget import Budget, OverBudget
from llgen.grammar.graphs import cycles
from llgen.regex.alphabet import Alphabet
from llgen.regex.nfa import Nfa, Op

_STEPS = 50_000
_SAFE_LENGTH = 16  # even exponential backtracking is quick on so short a text


def is_exponential(nfa: Nfa, budget: Budget) -> bool:
    """Whether two paths lead from a state back to it on one text, and both may fail.

    That is the test for exponential ambiguity, on the automaton's product with itself.
    Paths through lookarounds are left out, so it errs towards no. May raise OverBudget.
    """
    states = nfa.states
    budget.spend(len(states))
    looping = cycles(range(len(states)), lambda number: states[number].targets)
    nexts: dict[int, Counter[int]] = {}
    for number in (number for cycle in looping for number in cycle):
        if states[number].op is Op.CHAR:
            reached = _count_paths(nfa, states[number].targets[0], budget)
            # From a state that can end the match, `re` never has to turn back.
            if all(states[target].op is Op.CHAR for target in reached):
                nexts[number] = reached
    alphabet = Alphabet(states[number].chars for number in nexts)
    masks = Counter({number: alphabet.mask(states[number].chars) for number in nexts})

    def successors(pair: tuple[int, int]) -> list[tuple[int, int]]:
        left, right = nexts[pair[0]], nexts[pair[1]]
        budget.spend(len(left) * len(right))
        return [(a, b) for a in left for b in right if masks[a] & masks[b]]

    for cycle in cycles([(number, number) for number in nexts], successors):
        together = {one for one, other in cycle if one == other}
        doubled = any(
            n > 1 and t in together for s in together for t, n in nexts[s].items()
        )
        if together and (doubled or len(together) < len(cycle)):
            return True
    return False


def may_be_slow(nfa: Nfa, text: str | None = None) -> bool:
    """Whether `re` may take too long on `text`, or else on any. In doubt, it may."""
    try:
        is_short = text is not None and len(text) <= _SAFE_LENGTH
        return not is_short and is_exponential(nfa, Budget(_STEPS))
    except OverBudget:
        return True


def _count_paths(nfa: Nfa, start: int, budget: Budget) -> Counter[int]:
    """The states that read or end a match next after `start`, by their number of paths."""
    found: Counter[int] = Counter()
    visits: Counter[int] = Counter()
    stack: list[tuple[int, int]] = [(start, 0)]
    while stack:
        number, path = stack.pop()
        budget.spend(1)
        state = nfa.states[number]
        if state.op in (Op.CHAR, Op.ACCEPT, Op.ATOMIC_END):
            found[number] += 1
        elif state.op is Op.SPLIT and not path >> number & 1 and visits[number] < 2:
            visits[number] += 1
            stack += [(target, path | 1 << number) for target in state.targets]
    return found
