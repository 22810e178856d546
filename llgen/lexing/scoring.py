"""A pattern's automaton, made deterministic on demand, with the length of its match."""

from __future__ import annotations

from llgen.grammar.budget import Budget
from llgen.regex.automata import DONE, Machine, Threads, succeeds

# A score grows with the length of a match, but says no more than which is longer.
NO_MATCH = -1_000_000
WHOLE = 0  # the score of a match of all the text

Scores = tuple[int, ...]


class Standing:
    """The threads after some text, with `scores` for those that are done.

    `score` is that of the match if the text ends here, and `used` has bit n for a
    score of -n. A `Scorer` makes each standing once, so they compare by identity.
    """

    __slots__ = ("masks", "score", "scores", "threads", "used")

    def __init__(self, machine: Machine, threads: Threads, scores: Scores) -> None:
        self.threads = threads
        self.scores = scores
        self.masks = tuple(machine.masks(threads))
        self.score, self.used = NO_MATCH, 1
        for thread, score in zip(threads, scores, strict=True):
            self.used |= 1 << -score
            if thread[0] == DONE and self.score == NO_MATCH and succeeds(thread):
                self.score = score


class Scorer:
    """The standings of one machine, and the moves between them."""

    def __init__(self, machine: Machine) -> None:
        self.machine = machine
        self._standings: dict[tuple[Threads, Scores], Standing] = {}
        self._moves: dict[tuple[Standing, int], list[Standing]] = {}

    def begin(self, before: int, budget: Budget) -> Standing:
        """`before` is the last character's bit, or 0."""
        threads = self.machine.begin(before, budget)
        return self._standing(threads, (WHOLE,) * len(threads))

    def moves(self, standing: Standing, bit: int, budget: Budget) -> list[Standing]:
        """Where a character leads. In doubt there are two, and the lucky one is first."""
        if not standing.threads:
            return [standing]
        found = self._moves.get((standing, bit))
        if found is None:
            found, old = [], standing.scores
            for lucky in (True,) if self.machine.exact else (True, False):
                after, origins = self.machine.step(standing.threads, bit, lucky, budget)
                scores = tuple([WHOLE if at < 0 else old[at] - 1 for at in origins])
                if (move := self._standing(after, scores)) not in found:
                    found.append(move)
            self._moves[standing, bit] = found
        return found

    def renumbered(self, standing: Standing, used: int) -> Standing:
        """With the gaps between the `used` scores closed."""
        if standing.used == 1:
            return standing
        scores = [-(used & ~(-1 << -score)).bit_count() for score in standing.scores]
        return self._standing(standing.threads, tuple(scores))

    def _standing(self, threads: Threads, scores: Scores) -> Standing:
        found = self._standings.get((threads, scores))
        if found is None:
            found = Standing(self.machine, threads, scores)
            self._standings[threads, scores] = found
        return found
