"""`A - B`: the texts of one regular pattern that are not those of another, as a pattern."""

from llgen.grammar.budget import Budget, OverBudget
from llgen.grammar.patterns import Characters, Either, Joined, Pattern, Regex, Repeated
from llgen.regex import charsets, regexes, unicode
from llgen.regex.dfa import Determinizer, alphabet_of, minimize
from llgen.regex.elimination import eliminate
from llgen.regex.nfa import Nfa, Policy
from llgen.regex.parsing import (
    MAX_DEPTH,
    MAX_PARTS,
    PatternError,
    PatternTooLarge,
    Reader,
)

_STEPS = 2_000_000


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
        dfa = minimize(both, left_only)
        # With the states in one group, the result is smallest.
        rest = eliminate(dfa, [list(range(len(dfa.moves)))], budget)
        return _as_pattern(rest, Budget(MAX_PARTS // 2)) if rest else None
    except OverBudget:
        raise PatternTooLarge("its automaton is too large") from None


def _as_pattern(node: regexes.Node, room: Budget, depth: int = 0) -> Pattern:
    """Raises OverBudget if it is too large once its shared parts are written out."""
    room.spend(1 if depth < MAX_DEPTH * 3 // 4 else MAX_PARTS)
    match node:
        case regexes.Concat(parts) | regexes.Alternation(parts):
            inside = tuple(_as_pattern(part, room, depth + 1) for part in parts)
            return (
                Joined(inside) if isinstance(node, regexes.Concat) else Either(inside)
            )
        case regexes.Loop(body, least, most):
            return Repeated(_as_pattern(body, room, depth + 1), least, most)
    assert isinstance(node, regexes.Atom)
    if unicode.with_twins(node.chars) == node.chars:
        return Characters(node.code_points)
    classes = tuple(map(Regex, charsets.classes(node.chars)))
    return Either(classes) if classes[1:] else classes[0]
