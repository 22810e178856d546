"""Adaptive prediction: which alternative of a choice leads to a whole parse."""

from __future__ import annotations

from ..parsing.atn import _TransitionNetwork
from ..reporting.errors import ParseError
from .lookahead_dfa import (
    _CHOICE_RULE,
    _MAX_GUESSES,
    _NESTED,
    _DFAState,
    _LookaheadDFA,
    _sole_alternative,
    _trie_matches,
)
from .replay import _Replay

TYPE_CHECKING = False
if TYPE_CHECKING:
    import typing
    from collections import abc

    from ..parsing.parser import Parser
    from .replay import _Shortcut

    # It yields the start state and position of each nested call whose ends it needs.
    _Reading: typing.TypeAlias = "abc.Iterator[tuple[_DFAState, int]]"

_QUICK_TOKENS: typing.Final = 16  # how far a prediction reads without counting steps
_SPARE_TOKENS: typing.Final = 5_000  # even a short input gets the steps of this many


class _Predictor:
    """A grammar's tables for prediction, and the caches that all parses share.

    `choices` are the points of the ATN that predict, and `nested` the calls that the
    DFA does not enter, by their numbers within each rule.
    `begin` makes the state of one parse.
    """

    def __init__(
        self,
        atn: _TransitionNetwork,
        starts: tuple[str, ...],
        choices: tuple[int, ...],
        nested: dict[str, tuple[int, ...]],
        begin: abc.Callable[[Parser], _Prediction] | None = None,
    ) -> None:
        self.atn, self.starts = atn, starts
        self.begin = begin or _Prediction
        self.choices = frozenset(choices)
        self.nested = [atn.rules[rule] + n for rule, own in nested.items() for n in own]
        self.cached: _LookaheadDFA | None = None
        self.start_states: dict[int, _DFAState] = {}
        self.shortcuts: dict[tuple[int, int, int], _Shortcut] = {}

    def dfa(self) -> _LookaheadDFA:
        """The DFA as built so far, or a new one if that has grown large."""
        dfa = self.cached
        if dfa is None or dfa.size > 300_000:
            dfa = _LookaheadDFA(self, [self.atn.rules[start] for start in self.starts])
            self.cached, self.start_states = dfa, dfa.start_states
        return dfa

    def cached_winner(
        self, choice: int, min_precedence: int, kinds: list[int], position: int
    ) -> int:
        """The alternative to take, if cached transitions soon give it; or else 0."""
        state = self.start_states.get(choice + (min_precedence << 24))
        if state is not None:
            for kind in kinds[position : position + _QUICK_TOKENS]:
                state = state.after.get(kind)
                if state is None:
                    break
                if state.winner:
                    return max(state.winner, 0)
        return 0


class _Prediction:
    """Predicts the choices of one parse, by reading on until one alternative is left.

    As in ANTLR, it first assumes any caller (SLL), and uses the real stack (LL) only if
    that leaves a tie. It remembers where each nested call can end, so the text inside
    brackets is not read again for each level around it.
    """

    def __init__(self, parser: Parser) -> None:
        self.predictor, self.kinds = parser.tables.predictor, parser.kinds
        self.steps = parser.max_steps * (parser.source.count + _SPARE_TOKENS)  # left
        self.parser: typing.Any = None  # set only during a prediction, to avoid a cycle
        self.dfa = self.predictor.dfa()
        self.ends: dict[tuple[_DFAState, int], list[int]] = {}  # of nested calls
        # By the real stack's number, or _CHOICE_RULE; then by state and position.
        self.winners: dict[int, dict[tuple[_DFAState, int], int]] = {}
        self.conditions: list[bool] = []  # the parser's own results, for the replay
        self.replayed = 0  # how many of those the replay has used
        self.reached = 0  # where the last `read` ended
        self.winner = 0  # and what it found
        self.limit = 1 << 60  # a call that is read this far is taken to end
        self.replay = _Replay(self.predictor, parser.start)

    def decide(self, parser: typing.Any, choice: int, min_precedence: int) -> int:
        """The alternative, from 1, to take at the parser's position."""
        self.parser, position = parser, parser.position
        try:
            winner = self.run(choice, min_precedence, position, _CHOICE_RULE)
            return winner or self.in_full_context((choice, min_precedence, position))
        finally:
            self.parser = None
            dfa = self.predictor.dfa()
            if dfa is not self.dfa:
                self.dfa = dfa
                self.forget()

    def forget(self) -> None:
        self.ends, self.winners = {}, {}

    def in_full_context(self, goal: tuple[int, int, int]) -> int:
        """Replay the parse up to a (choice, minimum precedence, position); predict."""
        replay = self.replay
        while True:
            replay.to_choice(self.kinds, self.test)
            choice, minimum, position = replay.point, replay.minimum, replay.position
            here = choice, minimum, position
            winner = 0 if here == goal else self.past_winner(here)
            winner = winner or self.run(choice, minimum, position, 0)
            replay.point = replay.points[choice][1][winner - 1]
            if here == goal:
                return winner

    def past_winner(self, place: tuple[int, int, int]) -> int:
        """The winner of a choice already made, or 0 if that needed the real stack."""
        choice, min_precedence, position = place
        winner = self.predictor.cached_winner(
            choice, min_precedence, self.kinds, position
        )
        return winner or self.run(choice, min_precedence, position, _CHOICE_RULE)

    def ask(self, topic: str, subject: int, position: int) -> int:
        """1 if a test holds at a position, 0 if not, and -1 if that is not known."""
        return int(self.parser.matches(subject, position))

    def test(self, operation: str, subject: int, position: int) -> bool:
        """For the replay: whether a test of the ATN passed when the parser made it."""
        if operation == "k":
            tries, kinds = self.predictor.atn.tries, self.kinds
            return _trie_matches(tries[subject], lambda n: kinds[position + n])
        if operation == "q":
            self.replayed += 1
            return self.conditions[self.replayed - 1]
        return bool(self.parser.matches(subject, position)) == (operation == "p")

    def run(self, choice: int, min_precedence: int, position: int, level: int) -> int:
        """The winner with this `level` of root frame, or 0 if it needs the stack."""
        state = self.dfa.start_state(choice, min_precedence, level)
        return self.follow(state, position, level, [])

    def follow(
        self, state: _DFAState, position: int, level: int, ends: list[int]
    ) -> int:
        """Run `read` from a state, and on each nested call that it asks for."""
        stack = level if level < 0 else self.replay.stack_number()
        winners = None if level == _NESTED else self.winners.setdefault(stack, {})
        readings = [self.read(state, position, winners, ends)]
        most = self.parser.max_depth
        while True:
            call = next(readings[-1], None)
            if call is None:
                readings.pop()
                if not readings:
                    return self.winner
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
        winners: dict[tuple[_DFAState, int], int] | None,
        ends: list[int],
    ) -> _Reading:
        """Run the DFA from a position until a choice has a winner, for `self.winner`.

        Without `winners`, the state begins a nested call, and `ends` gets each position
        at which it can return. This is a generator, so that nesting takes no stack.
        """
        kinds, dfa = self.kinds, self.dfa
        waiting = {position: state}  # the states that go on further along
        visited: list[tuple[_DFAState, int]] = []
        winner, viable = 0, state.viable
        memo_from = position + _QUICK_TOKENS  # most predictions end sooner
        while waiting:
            first = position = min(waiting)
            state = waiting.pop(position)
            if not waiting and position >= memo_from:
                # If an earlier `read` was in this state here, this one ends as it did.
                if winners is None and (state, position) in self.ends:
                    ends += self.ends[state, position]
                    break
                if winners is not None and (state, position) in winners:
                    winner = winners[state, position]
                    break
                visited.append((state, position))
            if state.guessed >= _MAX_GUESSES:
                break
            if position > self.limit:
                ends.append(position)
                break
            step = state.after.get(kinds[position])
            while step and not (step.winner or waiting or position & 31 == 31):
                state, position = step, position + 1
                step = state.after.get(kinds[position])
            memo_from = max(memo_from, position + 1)
            if step is None or step.question:
                step = self.step(state, position)
            self.count_steps(
                position - first + 1 + len(waiting) + len(state.configs) // 16
            )
            if step.returns and ends[-1:] != [position]:
                ends.append(position)
            others = 0
            for other in waiting.values():
                others |= other.viable
            viable = others | step.viable or state.viable
            if _sole_alternative(viable):
                winner = _sole_alternative(viable)
                break
            arrivals = [(position + 1, step.state or step)]
            for callee, after in step.calls:
                if (callee, position) not in self.ends:
                    yield callee, position
                arrivals += [(end, after) for end in self.ends[callee, position]]
            self.steps -= len(arrivals)
            for end, after in arrivals:
                if after.configs:
                    there = waiting.get(end)
                    waiting[end] = dfa.union(there, after) if there else after
        else:
            # The input is bad, and the parser will say where.
            winner = (viable & -viable).bit_length() - 1
        self.parser.furthest_seen = max(self.parser.furthest_seen, position)
        self.reached = position
        if winners is not None:
            winners.update(dict.fromkeys(visited, winner))
        elif len(ends) < _QUICK_TOKENS:
            for place in visited:
                self.ends[place] = [end for end in ends if end >= place[1]]
        self.winner = winner

    def step(self, state: _DFAState, position: int) -> _DFAState:
        """A state's transition on the token at a position, past all its questions."""

        def answer(topic: str, subject: int) -> int:
            stack = self.replay.stack
            if topic == "t":
                return self.kinds[position + subject]
            if topic == "c":
                return stack[-1 - subject] if subject < len(stack) else -1
            return self.ask(topic, subject, position)

        while True:
            step, questions = state.after.get(self.kinds[position]), 0
            while step is not None and step.question is not None:
                step, questions = step.after.get(answer(*step.question)), questions + 1
            if step is not None:
                # A step that looks this deep into the stack is seldom cached.
                self.count_steps(questions + 15 * max(questions - 50, 0))
                return step
            self.dfa.add_transition(state, self.kinds[position], answer)

    def count_steps(self, steps: int) -> None:
        self.steps -= steps
        if self.steps < 0:
            message = (
                "choosing among the alternatives here takes too much reading ahead:"
                f" more than {self.parser.max_steps} steps for each token; a larger"
                " max_steps allows more"
            )
            raise ParseError(message, self.parser.peek())
