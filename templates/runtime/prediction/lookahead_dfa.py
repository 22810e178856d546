"""The automaton that follows the alternatives of a choice side by side.

It is the ATN's own, with a bottom frame for each alternative. It does not enter the
calls that let input nest, so its states are finite in number and soon seen again.
"""

from __future__ import annotations

from ..parsing.atn import _Closure, _Frame, _Simulator, _TransitionNetwork
from ..trees.source import _END

TYPE_CHECKING = False
if TYPE_CHECKING:
    import typing
    from collections import abc

    from ..parsing.atn import _Configuration

    # Sets of kinds, each with the trie for what must follow it, or None.
    _Trie = tuple[tuple[int, typing.Any], ...]

# What a bottom frame stands for, unless it is so many levels down the parser's stack.
_OWN: typing.Final = -1  # the rule of the choice, whoever has called it
_GUESSED: typing.Final = -2  # one of the callers that the grammar allows
_NESTED: typing.Final = -3  # a call that is read by itself
_PATIENCE: typing.Final = 4  # how many tokens are read for guessed callers


class _Bottom(_Frame):
    """The last frame of an alternative's stack. `entry` is its rule, if that matters."""

    __slots__ = ("alternative", "entry", "level")

    def __init__(
        self, alternative: int, level: int, entry: int, min_precedence: int
    ) -> None:
        super().__init__(min_precedence, False)
        self.alternative = alternative
        self.level = level
        self.entry = entry


class _DFAState:
    """A state, or a step to one. Bit n of `alive` says that alternative n can go on.

    A step may first have to ask a `question`; then `after` is by the answer. It may
    also leave `calls` to read, each with the state after it, or `returns` from a call.
    `verdict` is the one alternative that is left, 0 to read on, or else negative.
    """

    __slots__ = (
        "after",
        "alive",
        "calls",
        "configurations",
        "guesses",
        "question",
        "returns",
        "state",
        "verdict",
    )

    def __init__(
        self, configurations: frozenset[_Configuration], alive: int, guesses: int
    ) -> None:
        self.configurations = configurations
        self.alive = alive
        self.guesses = guesses  # how many tokens have been read for a guessed caller
        self.after: dict[int, _DFAState] = {}
        self.verdict = -1
        self.question: tuple[str, int] | None = None
        self.state: _DFAState | None = None
        self.calls: list[tuple[_DFAState, _DFAState]] = []
        self.returns = False


def _only(alive: int) -> int:
    """The alternative that is alone in a set, or else 0."""
    return 0 if alive & (alive - 1) else max(alive.bit_length() - 1, 0)


def _fits(trie: _Trie | None, kind_at: abc.Callable[[int], int]) -> bool:
    offset = 0
    while trie:
        kind = kind_at(offset)
        rests = [rest for kinds, rest in trie if kinds >> kind & 1]
        if not rests:
            return False
        trie, offset = rests[0], offset + 1
    return True


class _LookaheadDFA(_Simulator):
    """`owners` has the rule of each point, and `callers` where each rule may return to."""

    def __init__(
        self,
        atn: _TransitionNetwork,
        starts: list[int],
        nested: tuple[int, ...],
        tries: tuple[_Trie, ...],
    ) -> None:
        super().__init__(atn)
        self.nested_calls = frozenset(nested)
        # Only with predicates:
        self.probe = None
        self.tries = tries
        self.size = 0
        self.openings: dict[int, _DFAState] = {}
        self.known: dict[object, _DFAState] = {}
        self.bottoms: dict[tuple[int, int, int, int], _Bottom] = {}
        # For each frame: its alternatives, with bit 0 for a guess; and its stack's shape.
        self.about: dict[_Frame, tuple[int, object]] = {}
        self.shapes: dict[object, object] = {}
        self.last = atn.points.index(("r", []))
        self.owners = {start: start for start in starts}
        self.callers: dict[int, list[int]] = {}
        self.jumpers: dict[int, list[int]] = {start: [-1] for start in starts}
        work = list(self.owners)
        for point in work:
            owner, (operation, numbers) = self.owners[point], atn.points[point]
            targets = numbers if operation == "f" else numbers[2:] or numbers[-1:]
            found = dict.fromkeys(targets, owner)
            if operation in "cj":
                found[numbers[0]] = numbers[0]
                if operation == "j":
                    self.jumpers.setdefault(numbers[0], []).append(owner)
                else:
                    self.callers.setdefault(numbers[0], []).append(point)
            for target in [target for target in found if target not in self.owners]:
                self.owners[target] = found[target]
                work.append(target)

    def bottom(
        self, alternative: int, level: int, entry: int, min_precedence: int
    ) -> _Bottom:
        key = alternative, level, entry, min_precedence
        if key not in self.bottoms:
            frame, guessed = _Bottom(*key), level == _GUESSED
            # Two guesses may be alike and yet not both be right.
            shape = self.shapes.setdefault(key if guessed else key[1:], object())
            alive = 0 if level == _NESTED else 1 << alternative | guessed
            self.about[frame] = alive, shape
            self.bottoms.setdefault(key, frame)
        return self.bottoms[key]

    def intern(self, frame: _Frame, callers: list[_Configuration]) -> _Frame:
        callers = self.untied(callers)
        key = frame.min_precedence, frozenset(callers)
        if key not in self.frames:
            shapes = frozenset([(point, self.about[f][1]) for point, f in callers])
            shape = self.shapes.setdefault((frame.min_precedence, shapes), object())
            self.about[frame] = self.alternatives(callers), shape
            frame.callers = dict.fromkeys(callers, -1)
        return self.frames.setdefault(key, frame)

    def alternatives(self, configurations: abc.Iterable[_Configuration]) -> int:
        found = 0
        for _, frame in configurations:
            found |= self.about[frame][0]
        return found

    def untied(
        self, configurations: abc.Iterable[_Configuration]
    ) -> list[_Configuration]:
        """Of configurations at one point with one stack, only the earliest alternative's stay."""
        about, unique = self.about, list(dict.fromkeys(configurations))
        least: dict[tuple[int, object], int] = {}
        for point, frame in unique:
            alive, shape = about[frame]
            least[point, shape] = min(alive, least.get((point, shape), alive))
        return [
            (point, frame)
            for point, frame in unique
            if about[frame][0] & -about[frame][0] <= least[point, about[frame][1]]
        ]

    def state_of(
        self, configurations: abc.Iterable[_Configuration], guesses: int = 0
    ) -> _DFAState:
        kept = frozenset(self.untied(configurations))
        alive = self.alternatives(kept)
        key = kept, guesses if alive & 1 else 0
        if key not in self.known:
            state = _DFAState(kept, alive & ~1, key[1])
            reads_on = kept and state.guesses < _PATIENCE
            state.verdict = _only(state.alive) or (0 if reads_on else -1)
            self.size += 1 + len(kept)
            self.known.setdefault(key, state)
        return self.known[key]

    def opening(
        self, choice: int, min_precedence: int, level: int, barred: int = 0
    ) -> _DFAState:
        """The state before the first token of a choice, or of a `_NESTED` call."""
        key = choice + (min_precedence << 24) + (level - _OWN << 40) + (barred << 48)
        if key not in self.openings:
            entry = self.owners[choice] if level == _OWN else 0
            points = [choice] if level == _NESTED else self.atn.points[choice][1]
            self.openings[key] = self.state_of(
                [
                    (point, self.bottom(number, level, entry, min_precedence))
                    for number, point in enumerate(points, 1)
                    if not barred >> number & 1
                ]
            )
        return self.openings[key]

    def union(self, one: _DFAState, other: _DFAState) -> _DFAState:
        if (one, other) not in self.known:
            guesses = max(one.guesses, other.guesses)
            self.known[one, other] = self.state_of(
                one.configurations | other.configurations, guesses
            )
            self.size += 1
        return self.known[one, other]

    def learn(
        self, state: _DFAState, kind: int, answer: abc.Callable[[tuple[str, int]], int]
    ) -> None:
        """Work out a state's step on a token, and keep it with the questions it took."""
        asked: dict[tuple[str, int], int] = {}

        def ask(topic: str, subject: int) -> int:
            if (topic, subject) not in asked:
                asked[topic, subject] = answer((topic, subject))
            return asked[topic, subject]

        step = self.advance(state, kind, ask)
        for question, given in asked.items():
            between = _DFAState(frozenset(), 0, 0)
            between.question = question
            state, kind = state.after.setdefault(kind, between), given
        state.after.setdefault(kind, step)
        self.size += 1 + len(asked)

    def advance(
        self, state: _DFAState, kind: int, ask: abc.Callable[[str, int], int]
    ) -> _DFAState:
        def decide(operation: str, subject: int) -> bool | None:
            if operation == "k":
                return _fits(self.tries[subject], lambda n: ask("t", n) if n else kind)
            if operation == "q" and not subject:
                return None
            given = ask("q" if operation == "q" else "p", subject)
            return None if given < 0 else bool(given) != (operation == "n")

        closure, returns = _Closure(), False
        finished: list[_Configuration] = []
        work = [(point, frame, 1 << kind) for point, frame in state.configurations]
        while work:
            self.follow(closure, work, decide)
            # Alternatives that leave the same frame together are tied, whoever has called it.
            leaving = self.untied((self.last, frame) for frame in closure.returned)
            closure.returned.clear()
            for _, frame in leaving:
                assert isinstance(frame, _Bottom)
                returns |= frame.level == _NESTED
                for point, outer in self.outside(frame, ask):
                    if outer.entry >= 0:
                        work.append((point, outer, 1 << kind))
                    elif kind == _END:
                        finished.append((point, outer))
        taken = [take[1:3] for take in closure.takes]
        configurations = self.interned(closure, taken + closure.deferred_calls)
        after = self.state_of(
            configurations[: len(taken)] + finished, state.guesses + 1
        )
        if not (closure.deferred_calls or returns):
            return after
        step = _DFAState(frozenset(), after.alive, 0)
        step.state, step.returns = after, returns
        resumed: dict[tuple[int, int], list[_Configuration]] = {}
        for point, frame in configurations[len(taken) :]:
            entry, min_precedence, target = self.atn.points[point][1]
            resumed.setdefault((entry, min_precedence), []).append((target, frame))
        for (entry, min_precedence), waiting in sorted(resumed.items()):
            rest = self.state_of(waiting, state.guesses + 1)
            step.calls.append((self.opening(entry, min_precedence, _NESTED), rest))
            step.alive |= rest.alive
        step.verdict = _only(step.alive) or -1
        return step

    def outside(
        self, frame: _Bottom, ask: abc.Callable[[str, int], int]
    ) -> list[tuple[int, _Bottom]]:
        """Where a bottom frame returns to. Entry -1 stands for the end of the input."""
        number, points = frame.alternative, self.atn.points
        if frame.level == _NESTED:
            return []
        if frame.level >= 0:
            caller = ask("c", frame.level)
            min_precedence, point = caller // len(points), caller % len(points)
            if min_precedence < 0:
                return [(self.last, self.bottom(number, _OWN, -1, 0))]
            return [(point, self.bottom(number, frame.level + 1, 0, min_precedence))]
        found, entries = [], [frame.entry]
        for entry in entries:
            entries += [e for e in self.jumpers.get(entry, []) if e not in entries]
            if entry < 0:
                found.append((self.last, self.bottom(number, _GUESSED, -1, 0)))
            for call in self.callers.get(entry, []):
                outer = self.bottom(number, _GUESSED, self.owners[call], -1)
                found.append((points[call][1][2], outer))
        return found
