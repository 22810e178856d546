"""Looks for one sentence that both sides of a conflict derive.

Two leftmost derivations run in step from the site, each with its stack of symbols
still to read, and take in more of the enclosing context when a stack runs out. If the
stacks become equal, the sentence has two trees. This is the top-down counterpart of
Isradisaikul and Myers's search for unifying counterexamples: A* on the sentence's
length, cut off by a budget because ambiguity is undecidable.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from contextlib import suppress
from heapq import heappop, heappush
from itertools import count, permutations
from typing import NamedTuple

from llgen.analysis.productions import MAX_LENGTH, Body, Production, Use
from llgen.counterexamples.counterexample import Counterexample, Site, counterexample
from llgen.counterexamples.derivations import Steps, after
from llgen.grammar.budget import Budget, OverBudget
from llgen.grammar.limits import MAX_CROSSED
from llgen.grammar.model import END

Allowed = Callable[[Production], bool]


class _State(NamedTuple):
    """Two stacks that complete the symbol `top`, and how they came about.

    `dot` is how many terminals had been `read` at the clash, once that is past. `cost`
    adds to those the terminals before `top` and a toll for unpromising moves.
    """

    left: Body
    right: Body
    top: str
    dot: int | None = None
    read: int = 0
    cost: int = 0
    previous: _State | None = None
    steps: tuple[Steps, Steps] = ((), ())
    uses: tuple[Use, Use] | None = None


def deepest_counterexample(
    site: Site, depth: int, budget: Budget, allowed: Allowed
) -> Counterexample | None:
    """An ambiguous sentence, or else two that agree for `depth` tokens from the clash.

    Only productions that are `allowed` may enclose the site.
    """
    with suppress(OverBudget):
        if last := _search(site, depth, budget, allowed):
            return _counterexample(site, last)
    return None


def _search(site: Site, depth: int, budget: Budget, allowed: Allowed) -> _State | None:
    deriver, total = site.deriver, site.deriver.total
    order = count(0, -1)  # depth first among equals, to cross long chains of rules
    heap = [(0, 0, _State(site.rests[0], site.rests[1], site.head))]
    seen: set[tuple[Body, Body, str, int]] = set()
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
            return state
        for moved in _moves(site, state, allowed):
            left, right, top, dot, read, cost, _, _, _ = moved
            if not budget.affords(1 + (len(left) + len(right)) // 32):
                break
            length = cost + max(total(left), total(right)) + deriver.around[top]
            if length > MAX_LENGTH:
                continue
            if deep is None and dot is not None and read - dot >= depth:
                deep = moved
            follow = deriver.follow[top]
            tokens = deriver.ahead(left, follow) & deriver.ahead(right, follow)
            if dot is None and not (site.distant and (left or right)):
                tokens &= site.tokens
            if tokens or (left == right and dot is not None):
                heappush(heap, (length, next(order), moved))
    return deep


def _moves(site: Site, state: _State, allowed: Allowed) -> Iterator[_State]:
    deriver, rules = site.deriver, site.deriver.grammar.rules
    left, right, top, dot, read, cost, _, _, _ = state
    if not (left and right):
        yield from _widen(site, state, allowed)
        return
    a, b = left[0], right[0]
    both_terminals = a not in rules and b not in rules
    if not both_terminals and left != right:
        # Reading the same symbol in two different ways is rarely what it takes.
        total = cost + (a == b)
        on_left = a in rules and (b not in rules or deriver.rank[a] >= deriver.rank[b])
        other = deriver.ahead(right if on_left else left, -1)
        for production in reversed(rules[a if on_left else b]):
            body = production.body
            if deriver.ahead(body, -1) & other:
                pair = (body + left[1:], right) if on_left else (left, body + right[1:])
                steps = ((production,), ()) if on_left else ((), (production,))
                yield _State(*pair, top, dot, read, total, state, steps)
    if a == b or both_terminals:
        yield from _read_together(site, state)


def _widen(site: Site, state: _State, allowed: Allowed) -> Iterator[_State]:
    """Takes in a production that uses `top`.

    Factoring puts off an enclosing choice while its branches read alike, so the sides may
    take different productions that are the same so far.
    """
    left, right, top, dot, read, cost, _, _, _ = state
    alike: dict[Hashable, list[Use]] = {}
    for use in reversed(site.deriver.grammar.uses[top]):
        if allowed(use.production):
            alike.setdefault((use.production.head, use.before), []).append(use)
    for uses in alike.values():
        crossed = permutations(uses[-MAX_CROSSED:], 2)
        for one, other in (*crossed, *zip(uses, uses, strict=True)):
            pair = (left + one.after, right + other.after)
            head, total = one.production.head, cost + site.deriver.total(one.before)
            yield _State(*pair, head, dot, read, total, state, uses=(one, other))


def _read_together(site: Site, state: _State) -> Iterator[_State]:
    """Both sides read their first symbol as the same terminals."""
    deriver = site.deriver
    left, right, top, dot, read, cost, _, _, _ = state
    symbol = left[0]
    tokens = deriver.first[symbol] & deriver.first[right[0]]
    if symbol != right[0] and not tokens:
        return
    branches: list[tuple[int | None, int, Steps]] = []
    if dot is None and (opening := deriver.opening((symbol,), tokens & site.tokens)):
        branches.append((read, opening.length, opening.steps))
    length = deriver.length[symbol]
    if dot is not None or not length or (site.distant and symbol != END):
        branches.append((dot, length, deriver.finish((symbol,))))
    for at, length, steps in branches:
        moved = (read + length, cost + length, state, (steps, steps))
        yield _State(left[1:], right[1:], top, at, *moved)


def _counterexample(site: Site, last: _State) -> Counterexample:
    deriver = site.deriver
    states = [last]
    while states[-1].previous is not None:
        states.append(states[-1].previous)
    states.reverse()
    outer = deriver.context(last.top)
    onward = [
        tuple(step for state in states for step in state.steps[side])
        + deriver.finish(stack + after(outer))
        for side, stack in enumerate((last.left, last.right))
    ]
    inner = [state.uses for state in states if state.uses]
    contexts = [[uses[side] for uses in inner] + outer for side in (0, 1)]
    return counterexample(site, contexts, onward, last.dot or 0)
