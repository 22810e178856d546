"""Looks for one sentence that both sides of a conflict derive.

Two leftmost derivations run in step from the site, each with its stack of symbols
still to read, and take in more of the enclosing context when a stack runs out. If the
stacks become equal, the sentence has two trees. This is the top-down counterpart of
Isradisaikul and Myers's search for unifying counterexamples: A* on the sentence's
length, cut off by a budget because ambiguity is undecidable.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from heapq import heappop, heappush
from itertools import count, permutations
from typing import NamedTuple

from llgen.analysis.productions import END_SYMBOL, Symbols
from llgen.analysis.shortest import MAX_LENGTH
from llgen.counterexamples.counterexample import Counterexample, Site, counterexample
from llgen.counterexamples.derivations import Steps, Use, joined
from llgen.grammar.budget import Budget
from llgen.grammar.limits import MAX_CROSSED


class _State(NamedTuple):
    """Two stacks that complete the symbol `top`, and how they came about.

    `dot` is how many terminals had been `read` at the clash, once that is past. `cost`
    adds to those the terminals before `top` and a toll for unpromising moves.
    """

    left: Symbols
    right: Symbols
    top: int
    dot: int | None = None
    read: int = 0
    cost: int = 0
    previous: _State | None = None
    steps: tuple[Steps, Steps] = ((), ())
    uses: tuple[Use, Use] | None = None


def deepest_counterexample(
    site: Site, depth: int, budget: Budget, allowed: Callable[[int], bool]
) -> Counterexample | None:
    """An ambiguous sentence, or else two that agree for `depth` tokens from the clash.

    Only productions that are `allowed` may enclose the site.
    """
    deriver = site.deriver
    total = deriver.shortest.total
    order = count(0, -1)  # depth first among equals, to cross long chains of rules
    heap = [(0, 0, _State(site.rest(0), site.rest(1), site.head))]
    seen: set[tuple[Symbols, Symbols, int, int]] = set()
    deep: _State | None = None
    while heap and budget.steps > 0:
        state = heappop(heap)[2]
        # Until the sides have agreed for long enough, going round a loop is progress.
        agreed = -1 if state.dot is None else 0 if deep else state.read - state.dot
        key = (state.left, state.right, state.top, agreed)
        if key in seen:
            continue
        seen.add(key)
        if state.dot is not None and state.left == state.right:
            return _counterexample(site, state)
        for after in _moves(site, state, allowed):
            left, right, top, dot, read, cost, _, _, _ = after
            if not budget.affords(1 + (len(left) + len(right)) // 32):
                break
            length = cost + max(total(left), total(right)) + deriver.around[top]
            if length > MAX_LENGTH:
                continue
            if deep is None and dot is not None and read - dot >= depth:
                deep = after
            follow = deriver.follow[top]
            tokens = deriver.ahead(left, follow) & deriver.ahead(right, follow)
            if dot is None and not (site.distant and (left or right)):
                tokens &= site.tokens
            if tokens or (left == right and dot is not None):
                heappush(heap, (length, next(order), after))
    return deep and _counterexample(site, deep)


def _moves(
    site: Site, state: _State, allowed: Callable[[int], bool]
) -> Iterator[_State]:
    deriver = site.deriver
    productions = deriver.productions
    left, right, top, dot, read, cost, _, _, _ = state
    if not (left and right):
        yield from _widen(site, state, allowed)
        return
    a, b = left[0], right[0]
    both_terminals = max(a, b) < productions.root
    if not both_terminals and left != right:
        # Reading the same symbol in two different ways is rarely what it takes.
        total = cost + (a == b)
        on_left = b < productions.root or deriver.rank[a] >= deriver.rank[b]
        on_left = on_left and a > productions.root
        other = deriver.ahead(right if on_left else left, -1)
        for number in productions.of[a if on_left else b][::-1]:
            body = productions.all[number].body
            if deriver.ahead(body, -1) & other:
                pair = (body + left[1:], right) if on_left else (left, body + right[1:])
                steps = ((number,), ()) if on_left else ((), (number,))
                yield _State(*pair, top, dot, read, total, state, steps)
    if a == b or both_terminals:
        yield from _read_together(site, state)


def _widen(
    site: Site, state: _State, allowed: Callable[[int], bool]
) -> Iterator[_State]:
    """Takes in a production that uses `top`.

    Factoring puts off an enclosing choice while its branches read alike, so the sides may
    take different productions that are the same so far.
    """
    deriver = site.deriver
    productions = deriver.productions
    left, right, top, dot, read, cost, _, _, _ = state
    alike: dict[Hashable, list[Use]] = {}
    for number, at in productions.uses[top][::-1]:
        if allowed(number):
            head, body = productions.all[number][:2]
            alike.setdefault((head, body[:at]), []).append((number, at))
    for uses in alike.values():
        crossed = permutations(uses[-MAX_CROSSED:], 2)
        for one, other in (*crossed, *zip(uses, uses, strict=True)):
            pair = (left + deriver.rest([one]), right + deriver.rest([other]))
            head, total = productions.all[one[0]].head, cost + deriver.before([one])
            yield _State(*pair, head, dot, read, total, state, uses=(one, other))


def _read_together(site: Site, state: _State) -> Iterator[_State]:
    """Both sides read their first symbol as the same terminals."""
    deriver = site.deriver
    left, right, top, dot, read, cost, _, _, _ = state
    symbol = left[0]
    tokens = deriver.first[symbol] & deriver.first[right[0]]
    if symbol != right[0] and not tokens:
        return
    branches: list[tuple[int | None, int, Steps | None]] = []
    if dot is None and (opening := deriver.opening((symbol,), tokens & site.tokens)):
        branches.append((read, opening.length, opening.steps))
    length = deriver.length[symbol]
    if dot is not None or not length or (site.distant and symbol != END_SYMBOL):
        branches.append((dot, length, deriver.finish((symbol,))))
    for at, length, steps in branches:
        if steps is not None:
            moved = (read + length, cost + length, state, (steps, steps))
            yield _State(left[1:], right[1:], top, at, *moved)


def _counterexample(site: Site, last: _State) -> Counterexample | None:
    deriver = site.deriver
    states = [last]
    while states[-1].previous is not None:
        states.append(states[-1].previous)
    states.reverse()
    outer = deriver.context(last.top)
    onward = [
        joined(
            *(state.steps[side] for state in states),
            deriver.finish(stack + deriver.rest(outer)),
        )
        for side, stack in enumerate((last.left, last.right))
    ]
    inner = [state.uses for state in states if state.uses]
    contexts = [[uses[side] for uses in inner] + outer for side in (0, 1)]
    return counterexample(site, contexts, onward, last.dot or 0)
