"""What is known of each two rivals of a prediction: whether they tie, and who wins."""

import itertools
from collections.abc import Callable, Iterator
from typing import NamedTuple

from llgen.analysis.choices import (
    Conflict,
    Obstacle,
    Resolution,
    Technique,
    is_ordered,
)
from llgen.decisions.environment import Environment, ResolvedClash, Rivals, stops
from llgen.decisions.groups import Grouper
from llgen.decisions.prediction.rivals import overlapping
from llgen.decisions.prediction.separability import separate
from llgen.decisions.threads import Thread, Threads, Turn, Undecided, parting
from llgen.grammar.graphs import reachable
from llgen.ir import flow
from llgen.ir.flow import Only, Point, Return
from llgen.lowering.facts import Facts

_MAX_PAIRS = 200  # of the rivals at one choice, that are compared
_PAIR_STEPS = 1_500
_ALL_STEPS = 60_000  # after which a function's further pairs get a short look
BY_LEVELS = (Technique.SHIFT, Technique.REDUCE)
DIRECTED = (Technique.GREEDY, Technique.SOFT_KEYWORD, Technique.PREDICATE, *BY_LEVELS)


class _Pair(NamedTuple):
    """Two rivals. With no `clash` they can be told apart, perhaps by a `winner`."""

    clash: Undecided | None = None
    winner: Thread | None = None
    technique: Technique = Technique.PREDICTION
    tokens: int = 0  # on which it wins


class Pairs:
    """`environment` gives a fresh one with so many steps; `spent` adds up those used."""

    def __init__(self, environment: Callable[[int], Environment]) -> None:
        self.environment = environment
        self.grouper = Grouper(environment(0))
        self.facts = self.grouper.environment.facts
        self.greedy = self.grouper.environment.greedy
        self.pairs: dict[tuple[Thread, Thread], _Pair] = {}
        self.by_levels: dict[tuple[Thread, Thread], _Pair] = {}
        self.keeps_greedy_together = True
        self.spent = 0

    def greedy_between(self, go: Turn, stop: Turn) -> int:
        shared = go.tokens & stop.tokens & self.greedy
        tokens = stops(stop.branch, self.facts, shared)
        return tokens & ~stops(go.branch, self.facts, tokens)

    def keyword_against(self, one: Turn, other: Turn) -> bool:
        """Whether all they share is keywords to the first, and names to the second."""
        keywords = sum(
            keyword
            for keyword, names in self.grouper.environment.soft.items()
            if names & other.tokens and not names & one.tokens
        )
        return bool(keywords) and not one.tokens & other.tokens & ~keywords

    def rivals_of(self, turn: Turn) -> Threads:
        """The threads at a turn's fork that first tokens link with its own."""
        threads = tuple(self.grouper.split(Thread(turn.fork)))
        linked = overlapping(threads, self.grouper.tokens)
        own = (r for r in linked if any(t.trail[0].branch == turn.branch for t in r))
        return next(own, threads)

    def separate(self, threads: Threads, steps: int) -> list[ResolvedClash]:
        environment = self.environment(steps)
        try:
            return separate(environment, threads)
        finally:
            self.spent += steps - environment.budget.steps

    def pairs_of(self, rivals: Threads) -> Iterator[tuple[Thread, Thread, int]]:
        """The rivals that share first tokens, and those tokens."""
        tokens = self.grouper.tokens
        pairs = (
            (one, other, shared)
            for one, other in itertools.combinations(rivals, 2)
            if (shared := tokens(one) & tokens(other))
        )
        return itertools.islice(pairs, _MAX_PAIRS)

    def compared(self, one: Thread, other: Thread) -> _Pair:
        if (one, other) not in self.pairs:
            pair = self.compare(one, other)
            self.pairs[one, other] = self.pairs[other, one] = pair
        return self.pairs[one, other]

    def ranked(self, one: Thread, other: Thread) -> _Pair:
        """The comparison, if levels of precedence decide it."""
        if (one, other) not in self.by_levels:
            pair = self.compare(one, other)
            self.by_levels[one, other] = (
                pair if pair.technique in BY_LEVELS else _Pair()
            )
        return self.by_levels[one, other]

    def compare(self, one: Thread, other: Thread) -> _Pair:
        def side(thread: Thread) -> Thread:
            return one if thread.trail[: len(one.trail)] == one.trail else other

        turns = parting(one, other)
        sides = ((*turns, one), (*turns[::-1], other)) if turns else ()
        for keyword, name, winner in sides:
            if self.keyword_against(keyword, name):
                return _Pair(None, winner, Technique.SOFT_KEYWORD)
        steps = _PAIR_STEPS if self.spent < _ALL_STEPS else _PAIR_STEPS // 15
        try:
            resolved = self.separate((one, other), steps)
        except Undecided as undecided:
            ours, theirs = map(side, undecided.threads)
            if ours is theirs:  # a clash inside one of them, which hides the answer
                return _Pair(Undecided(one, other, 0, Obstacle.LOOKAHEAD))
            for go, stop, winner in sides:
                if self.greedy_between(go, stop) == go.tokens & stop.tokens:
                    return _Pair(None, winner, Technique.GREEDY)
            return _Pair(undecided)
        for clash in resolved:
            if clash.technique in DIRECTED and side(clash.one) is not side(clash.other):
                return _Pair(None, side(clash.one), clash.technique, clash.tokens)
        return _Pair()

    def in_order(self, rivals: Threads) -> Rivals:
        """As written, but for what `%greedy` and `%soft` say.

        Where `%greedy` resolves a pair further on, the two are one alternative, to be
        factored. If they cannot be, the loser may not end before a greedy token.
        """
        is_directed = self.greedy or self.facts.grammar.soft
        if not (is_directed or self.facts.grammar.levels):
            return tuple((thread,) for thread in rivals)
        beaten_by: dict[Thread, list[Thread]] = {thread: [] for thread in rivals}
        partners: dict[Thread, list[Thread]] = {thread: [] for thread in rivals}
        lost = dict.fromkeys(rivals, 0)
        for one, other, _ in self.pairs_of(rivals):
            pair = self.compared(one, other) if is_directed else self.ranked(one, other)
            _, winner, technique, tokens = pair
            if winner is None:
                continue
            loser = other if winner == one else one
            beaten_by[loser].append(winner)
            if technique in (Technique.GREEDY, *BY_LEVELS) and tokens:
                lost[loser] |= tokens
                if self.keeps_greedy_together or technique is not Technique.GREEDY:
                    partners[one].append(other)
                    partners[other].append(one)
        found: list[Threads] = []
        left = list(rivals)
        while left:
            free = (t for t in left if not any(w in left for w in beaten_by[t]))
            together = set(reachable([next(free, left[0])], partners.__getitem__))
            threads = tuple(thread for thread in left if thread in together)
            left = [thread for thread in left if thread not in together]
            if len(threads) == 1 and lost[threads[0]]:
                threads = (self.not_ending_before(threads[0], lost[threads[0]]),)
            found.append(threads)
        return tuple(found)

    def not_ending_before(self, thread: Thread, tokens: int) -> Thread:
        if thread.trail[0].fork in flow.points(thread.point):
            return thread  # the loop's later rounds are not this thread's to limit

        def limited(point: Point) -> Point:
            return Only(~tokens, flow.copied(point)) if point in ends else point

        ends = {p for p in flow.points(thread.point) if isinstance(p, Return)}
        return thread.at(flow.rewritten(thread.point, limited))

    def findings(
        self, alternatives: Rivals, is_exact: bool
    ) -> Iterator[Resolution | Conflict]:
        """A prediction's resolutions and, unless it `is_exact`, the ties it may break."""
        number = {t: n for n, threads in enumerate(alternatives) for t in threads}
        rivals = tuple(number)
        for one, other, shared in self.pairs_of(rivals):
            if (turns := parting(one, other)) is None or number[one] == number[other]:
                continue
            branches = turns[0].branch, turns[1].branch
            pair = self.pairs.get((one, other))
            if pair is None and is_exact:
                pair = _Pair()
            elif pair is None and is_ordered(self.facts.grammar, branches):
                pair = _Pair(Undecided(one, other, shared, Obstacle.LOOKAHEAD))
            clash, winner, technique, _ = pair or self.compared(one, other)
            if clash and not is_exact:
                tokens = named(self.facts, clash.tokens or shared)
                yield Conflict(branches, tokens, clash.obstacle)
                technique = Technique.ORDER
            for each in (
                dict.fromkeys((technique, Technique.PREDICTION))
                if winner
                else [technique]
            ):
                yield Resolution(branches, named(self.facts, shared), each)


def named(facts: Facts, tokens: int) -> tuple[str, ...]:
    """The terminals that say a set of kinds best."""
    sets = facts.sets
    exact = [name for name in sets.names(tokens) if not sets.masks[name] & ~tokens]
    return tuple(exact or sets.names(tokens))
