"""Adaptive prediction: of a choice's alternatives, the first that leads to a whole parse.

The conflicting alternatives are followed until one is left. At first any caller is assumed, and the real
stack is consulted only if that leaves a tie. Where a nested call can end is remembered
for the whole parse, so no level of nesting reads the text of the next again.
"""

from __future__ import annotations

from ..parsing.atn import _TransitionNetwork
from ..parsing.parser_base import _BaseMixin
from ..reporting.errors import ParseError
from .lookahead_dfa import (
    _NESTED,
    _OWN,
    _PATIENCE,
    _DFAState,
    _fits,
    _LookaheadDFA,
    _only,
)
from .replay import _Replay

TYPE_CHECKING = False
if TYPE_CHECKING:
    import typing
    from collections import abc

    from ..module import _PREDICTOR, _STARTS
    from .lookahead_dfa import _Trie
    from .replay import _Stride

    # It yields each call whose ends it needs.
    _Reading: typing.TypeAlias = "abc.Iterator[tuple[_DFAState, int]]"

_GLANCE: typing.Final = 16  # how many tokens are read without keeping count
_SPARE_TOKENS: typing.Final = 5_000  # even a short input gets the steps of this many


class _Predictor:
    """The `choices` of an ATN that predict, and what all parses have learnt of them.

    `nested` are calls that meet every cycle by which a stack can grow. `begin` makes
    what the predictions of one parse share, if that must know of conditions.
    """

    def __init__(
        self,
        atn: _TransitionNetwork,
        choices: tuple[int, ...],
        nested: tuple[int, ...],
        tries: tuple[_Trie, ...],
        begin: abc.Callable[[list[int], str, int], _Prediction] | None = None,
    ) -> None:
        self.atn = atn
        self.begin = begin or _Prediction
        self.choices = frozenset(choices)
        self.nested = nested
        self.tries = tries
        self.cached: _LookaheadDFA | None = None
        self.openings: dict[int, _DFAState] = {}
        self.strides: dict[tuple[int, int, int], _Stride] = {}

    def dfa(self) -> _LookaheadDFA:
        """The automaton so far, or a new one if that has grown large."""
        dfa = self.cached
        if dfa is None or dfa.size > 300_000:
            atn = self.atn.simulator().atn
            starts = [atn.rules[start] for start in _STARTS]
            dfa = _LookaheadDFA(atn, starts, self.nested, self.tries)
            self.cached, self.openings = dfa, dfa.openings
        return dfa


def _glance(choice: int, min_precedence: int, kinds: list[int], position: int) -> int:
    """The verdict, if steps that were taken before give it within a few tokens."""
    state = _PREDICTOR.openings.get(choice + (min_precedence << 24))
    if state is not None:
        for kind in kinds[position : position + _GLANCE]:
            state = state.after.get(kind)
            if state is None:
                break
            if state.verdict:
                return max(state.verdict, 0)
    return 0


class _Prediction:
    """What the predictions of one parse share."""

    def __init__(self, kinds: list[int], start: str, steps: int) -> None:
        self.kinds = kinds
        self.steps = steps
        self.parser: typing.Any = None  # only during a prediction, or it is a cycle
        self.dfa = _PREDICTOR.dfa()
        self.ends: dict[tuple[_DFAState, int], list[int]] = {}
        # By the number of the real stack, or _OWN; then by a state and its position.
        self.verdicts: dict[int, dict[tuple[_DFAState, int], int]] = {}
        self.conditions: list[bool] = []  # as the parser found them, in order
        self.replayed = 0
        self.reached = 0  # where the last reading ended
        self.verdict = 0  # and what it found
        self.limit = 1 << 60  # a call that is read this far is taken to end
        atn, choices = _PREDICTOR.atn, _PREDICTOR.choices
        self.replay = _Replay(
            atn, choices, _PREDICTOR.tries, _PREDICTOR.strides, atn.rules[start]
        )

    def decide(self, parser: typing.Any, choice: int, min_precedence: int) -> int:
        self.parser, position = parser, parser.position
        try:
            return self.run(
                choice, min_precedence, position, _OWN
            ) or self.with_callers((choice, min_precedence, position))
        finally:
            self.parser = None
            dfa = _PREDICTOR.dfa()
            if dfa is not self.dfa:
                self.dfa = dfa
                self.forget()

    def forget(self) -> None:
        self.ends, self.verdicts = {}, {}

    def with_callers(self, goal: tuple[int, int, int]) -> int:
        """The verdict for the real stack, which all the choices before it lead to."""
        replay = self.replay
        while True:
            replay.to_choice(self.kinds, self.test)
            here = choice, min_precedence, position = (
                replay.point,
                replay.min_precedence,
                replay.position,
            )
            verdict = 0 if here == goal else self.earlier(here)
            verdict = verdict or self.run(choice, min_precedence, position, 0)
            replay.point = replay.atn.points[choice][1][verdict - 1]
            if here == goal:
                return verdict

    def earlier(self, place: tuple[int, int, int]) -> int:
        """The verdict at a choice that the parser has passed, unless it took the stack."""
        choice, min_precedence, position = place
        verdict = _glance(choice, min_precedence, self.kinds, position)
        return verdict or self.run(choice, min_precedence, position, _OWN)

    def ask(self, topic: str, subject: int, position: int) -> int:
        """1 if a test holds at a position, 0 if not, and -1 if that is not known."""
        return int(self.parser.matches(subject, position))

    def test(self, operation: str, subject: int, position: int) -> bool:
        if operation == "k":
            tries, kinds = _PREDICTOR.tries, self.kinds
            return _fits(tries[subject], lambda offset: kinds[position + offset])
        if operation == "q":
            self.replayed += 1
            return self.conditions[self.replayed - 1]
        return bool(self.parser.matches(subject, position)) == (operation == "p")

    def run(self, choice: int, min_precedence: int, position: int, level: int) -> int:
        """The verdict, or 0 if it takes the real stack and `level` is not in that."""
        state = self.dfa.opening(choice, min_precedence, level)
        return self.follow(state, position, level, [])

    def follow(
        self, state: _DFAState, position: int, level: int, ends: list[int]
    ) -> int:
        """Read on from an opening, and first each call whose ends that needs."""
        stack = level if level < 0 else self.replay.stack_number()
        verdicts = None if level == _NESTED else self.verdicts.setdefault(stack, {})
        readings = [self.read(state, position, verdicts, ends)]
        most = self.parser.max_depth
        while True:
            call = next(readings[-1], None)
            if call is None:
                readings.pop()
                if not readings:
                    return self.verdict
            else:
                state, position = call
                ends = self.ends[call] = []
                readings.append(self.read(state, position, None, ends))
                # One level of the parser's may be several of these.
                if len(readings) > 8 * most + 1_000:
                    message = f"nested too deeply: more than {most} levels"
                    raise ParseError(message, self.parser.peek())

    def read(
        self,
        state: _DFAState,
        position: int,
        verdicts: dict[tuple[_DFAState, int], int] | None,
        ends: list[int],
    ) -> _Reading:
        """Follow alternatives to their verdict or, without `verdicts`, a call to its `ends`."""
        kinds, dfa = self.kinds, self.dfa
        waiting = {position: state}  # the states that go on further along
        passed: list[tuple[_DFAState, int]] = []
        verdict, alive = 0, state.alive
        noted_from = position + _GLANCE  # most predictions end sooner
        while waiting:
            first = position = min(waiting)
            state = waiting.pop(position)
            if not waiting and position >= noted_from:
                # Another reading may have been here, and this one would end as it did.
                if verdicts is None and (state, position) in self.ends:
                    ends += self.ends[state, position]
                    break
                if verdicts is not None and (state, position) in verdicts:
                    verdict = verdicts[state, position]
                    break
                passed.append((state, position))
            if state.guesses >= _PATIENCE:
                break
            if position > self.limit:
                ends.append(position)
                break
            step = state.after.get(kinds[position])
            while step and not (step.verdict or waiting or position & 31 == 31):
                state, position = step, position + 1
                step = state.after.get(kinds[position])
            noted_from = max(noted_from, position + 1)
            if step is None or step.question:
                step = self.step(state, position)
            self.spend(
                position - first + 1 + len(waiting) + len(state.configurations) // 16
            )
            if step.returns and ends[-1:] != [position]:
                ends.append(position)
            others = 0
            for other in waiting.values():
                others |= other.alive
            alive = others | step.alive or state.alive
            if _only(alive):
                verdict = _only(alive)
                break
            arrivals = [(position + 1, step.state or step)]
            for callee, after in step.calls:
                if (callee, position) not in self.ends:
                    yield callee, position
                arrivals += [(end, after) for end in self.ends[callee, position]]
            self.steps -= len(arrivals)
            for end, after in arrivals:
                if after.configurations:
                    there = waiting.get(end)
                    waiting[end] = dfa.union(there, after) if there else after
        else:
            # The input is bad, and the parser will say where.
            verdict = (alive & -alive).bit_length() - 1
        self.parser.furthest_seen = max(self.parser.furthest_seen, position)
        self.reached = position
        if verdicts is not None:
            verdicts.update(dict.fromkeys(passed, verdict))
        elif len(ends) < _GLANCE:
            for place in passed:
                self.ends[place] = [end for end in ends if end >= place[1]]
        self.verdict = verdict

    def step(self, state: _DFAState, position: int) -> _DFAState:
        """A state's step on the token at a position."""

        def answer(question: tuple[str, int]) -> int:
            (topic, subject), stack = question, self.replay.stack
            if topic == "t":
                return self.kinds[position + subject]
            if topic == "c":
                return stack[-1 - subject] if subject < len(stack) else -1
            return self.ask(topic, subject, position)

        while True:
            step, questions = state.after.get(self.kinds[position]), 0
            while step is not None and step.question is not None:
                step, questions = step.after.get(answer(step.question)), questions + 1
            if step is not None:
                # So far down the stack, a step has seldom been taken before.
                self.spend(questions + 15 * max(questions - 50, 0))
                return step
            self.dfa.learn(state, self.kinds[position], answer)

    def spend(self, steps: int) -> None:
        self.steps -= steps
        if self.steps < 0:
            message = (
                "choosing among the alternatives here takes too much reading ahead:"
                f" more than {self.parser.max_steps} steps for each token; a larger"
                " max_steps allows more"
            )
            raise ParseError(message, self.parser.peek())


class _PredictionMixin(_BaseMixin):
    prediction: _Prediction | None = None

    def predict(self, choice: int, min_precedence: int = 0) -> int:
        """Which alternative to take, counted from 1. This builds nothing."""
        verdict = _glance(choice, min_precedence, self.kinds, self.position)
        return verdict or self.predicting().decide(self, choice, min_precedence)

    def record_test(self, condition: object) -> bool:
        """A condition's truth, kept for a prediction that retraces the parse."""
        holds = bool(condition)
        self.predicting().conditions.append(holds)
        return holds

    def predicting(self) -> _Prediction:
        if self.prediction is None:
            steps = self.max_steps * (self.source.count + _SPARE_TOKENS)
            self.prediction = _PREDICTOR.begin(self.kinds, self.start, steps)
        return self.prediction
