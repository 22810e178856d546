"""Sentences of a grammar, as terminals: shortest first, or at random."""

from collections.abc import Iterable, Iterator
from heapq import heappop, heappush
from itertools import count
from random import Random

from llgen.analysis.productions import MAX_LENGTH, Body, Production, Productions
from llgen.grammar.budget import Budget
from llgen.grammar.model import Indent

_ENUMERATION_BUDGET = 3_000_000  # symbols in the sentential forms tried
_STEPS_PER_TOKEN = 100  # cyclic rules could expand for ever and add nothing
_UNTRIED_WEIGHT = 5  # how much likelier a production is until it has been taken
_INDENTATION = "    "


def by_length(grammar: Productions, start: str) -> Iterator[Body]:
    """Every sentence once, shortest first, until OverBudget.

    A best-first search of leftmost derivations. It needs a grammar with no left
    recursion, or there may be endless forms of one length.
    """
    budget, tickets = Budget(_ENUMERATION_BUDGET), count(0, -1)
    heap: list[tuple[int, int, Body, Body]] = [(0, 0, (), (start,))]
    seen: set[tuple[Body, Body]] = set()
    while heap:
        excess, _, done, rest = heappop(heap)
        ahead = next((i for i, s in enumerate(rest) if s in grammar.rules), len(rest))
        done, rest = done + rest[:ahead], rest[ahead:]
        if (done, rest) in seen:
            continue
        seen.add((done, rest))
        if not rest:
            yield done
            continue
        for production, more in reversed(_fitting(grammar, rest[0], MAX_LENGTH)):
            form = production.body + rest[1:]
            budget.spend(len(done) + len(form) + 1)
            heappush(heap, (excess + more, next(tickets), done, form))


def at_random(
    grammar: Productions,
    start: str,
    size: int,
    rng: Random,
    taken: set[Production] | None = None,
) -> Body:
    """A sentence of at most `size` tokens, unless the shortest is longer.

    Each rule shares the room that it is given among the rules that it calls, and what
    one does not use passes to the next. If there is a set of the productions `taken`
    so far, the others are favoured, and it is kept up to date.
    """

    def weight(production: Production) -> float:
        """The more room there is, the likelier a body that can grow."""
        can_grow = any(symbol in grammar.rules for symbol in production.body)
        is_untried = taken is not None and production not in taken
        return (1 + can_grow * spare / 4) * (_UNTRIED_WEIGHT if is_untried else 1)

    sentence: list[str] = []
    stack = [(start, 0)]
    spare = max(size - grammar.length[start], 0)
    steps = _STEPS_PER_TOKEN * (spare + grammar.length[start] + 1)
    while stack:
        symbol, share = stack.pop()
        spare, steps = spare + share, steps - 1
        if steps < 0 or symbol not in grammar.rules:
            sentence += grammar.shortest_string((symbol,))
            continue
        options = _fitting(grammar, symbol, spare)
        ((production, more),) = rng.choices(options, [weight(p) for p, _ in options])
        if taken is not None:
            taken.add(production)
        spare -= more
        shares = [0] * len(production.body)
        calls = [i for i, s in enumerate(production.body) if s in grammar.rules]
        for index in rng.sample(calls, len(calls)):
            shares[index] = rng.randint(0, spare)
            spare -= shares[index]
        stack += zip(reversed(production.body), reversed(shares), strict=True)
    return tuple(sentence)


def _fitting(
    grammar: Productions, rule: str, room: int
) -> list[tuple[Production, int]]:
    """Each production that needs at most `room` more tokens than the shortest, and how many."""
    least = grammar.length[rule]
    sized = ((p, grammar.total(p.body) - least) for p in grammar.rules[rule])
    return [(production, more) for production, more in sized if more <= room]


def laid_out(words: Iterable[tuple[str, str, str]], indent: Indent | None) -> str:
    """Text from each terminal's name, gap and spelling. A line's first has no gap.

    The terminals of `indent` become line ends and indentation.
    """
    pieces, depth, fresh_line = [], 0, True
    for name, gap, word in words:
        if indent and name in (indent.indent, indent.dedent):
            depth += 1 if name == indent.indent else -1
        elif indent and name == indent.newline:
            pieces.append("\n")
            fresh_line = True
        else:
            pieces += [_INDENTATION * depth if fresh_line else gap, word]
            fresh_line = False
    return "".join(pieces)
