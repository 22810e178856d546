"""The lookahead DFA, which follows a choice's conflicting alternatives together."""

from __future__ import annotations

from ..parsing.atn import _Closure, _Frame, _Simulator
from ..trees.source import _END

TYPE_CHECKING = False
if TYPE_CHECKING:
    import typing
    from collections import abc

    from ..parsing.atn import _Configuration, _Trie
    from .prediction import _Predictor

    _Configurations: typing.TypeAlias = "abc.Iterable[_Configuration]"
    _Ask: typing.TypeAlias = "abc.Callable[[str, int], int]"

# The `level` of a root frame is one of these, or else n for the parser's nth caller.
_CHOICE_RULE: typing.Final = -1  # the rule that holds the choice, whoever has called it
_ANY_CALLER: typing.Final = -2  # a guess: one of the callers that the grammar allows
_NESTED: typing.Final = -3  # a nested call, which is followed by itself
_MAX_GUESSES: typing.Final = 4  # after so many guessed tokens, the real stack is used


class _RootFrame(_Frame):
    """The outermost frame of one alternative's stack. `entry` is its rule's point."""

    __slots__ = ("alternative", "entry", "level")

    def __init__(
        self, alternative: int, level: int, entry: int, min_precedence: int
    ) -> None:
        super().__init__(min_precedence, False)
        self.alternative = alternative
        self.level = level
        self.entry = entry


class _DFAState:
    """The configurations of all alternatives after some tokens of lookahead.

    Bit n of `viable` is set while alternative n can go on. `winner` is the only viable
    one, or 0 to read on, or -1 if the next step needs more than `after[kind]`.

    Two sorts have no configurations, and stand for a part of a transition. One has a
    `question`, and `after` is keyed by the answer. The other leads to `state`, but
    also makes nested `calls` (each a start state, and the state after the call) or
    `returns` from one.
    """

    __slots__ = (
        "after",
        "calls",
        "configs",
        "guessed",
        "question",
        "returns",
        "state",
        "viable",
        "winner",
    )

    def __init__(
        self, configs: frozenset[_Configuration], viable: int, guessed: int
    ) -> None:
        self.configs = configs
        self.viable = viable
        self.guessed = guessed  # how many tokens have been read in a guessed caller
        self.after: dict[int, _DFAState] = {}
        self.winner = -1
        self.question: tuple[str, int] | None = None
        self.state: _DFAState | None = None
        self.calls: list[tuple[_DFAState, _DFAState]] = []
        self.returns = False


def _sole_alternative(viable: int) -> int:
    """The number of the only bit that is set, as 2 for 0b100; or else 0."""
    return 0 if viable & (viable - 1) else max(viable.bit_length() - 1, 0)


def _trie_matches(trie: _Trie | None, kind_at: abc.Callable[[int], int]) -> bool:
    """Whether the tokens ahead, `kind_at(0)` and on, spell a path of the trie."""
    offset = 0
    while trie:
        kind = kind_at(offset)
        rests = [rest for kinds, rest in trie if kinds >> kind & 1]
        if not rests:
            return False
        trie, offset = rests[0], offset + 1
    return True


class _LookaheadDFA(_Simulator):
    """Simulates all alternatives of a choice at once, and caches that, as ALL(*) does.

    Each alternative's stack has a root frame of its own. The nested calls, by which
    a stack can grow without bound, are not entered, so the states are finite in number.
    """

    def __init__(self, predictor: _Predictor, starts: list[int]) -> None:
        atn = predictor.atn.simulator().atn  # which has then read its table
        super().__init__(atn)
        self.nested_calls = frozenset(predictor.nested)
        # Only with predicates:
        self.probe = None
        self.tries = atn.tries
        self.size = 0
        self.start_states: dict[int, _DFAState] = {}
        self.known: dict[object, _DFAState] = {}
        self.roots: dict[tuple[int, int, int, int], _RootFrame] = {}
        # For each frame: a bit for each alternative below it, and bit 0 for a guess;
        # and its shape, one object for all stacks that differ only in those.
        self.summary: dict[_Frame, tuple[int, object]] = {}
        self.shapes: dict[object, object] = {}
        self.exit = 0  # the point that returns
        self.owners = {start: start for start in starts}  # each point's rule
        self.callers: dict[int, list[int]] = {}  # the points that call each rule
        self.tail_callers = {start: [-1] for start in starts}  # -1: the entry point
        work = list(self.owners)
        for point in work:
            owner, (operation, numbers) = self.owners[point], atn.points[point]
            targets = numbers if operation == "f" else numbers[2:] or numbers[-1:]
            found = dict.fromkeys(targets, owner)
            if operation in "cj":
                found[numbers[0]] = numbers[0]
                if operation == "j":
                    self.tail_callers.setdefault(numbers[0], []).append(owner)
                else:
                    self.callers.setdefault(numbers[0], []).append(point)
            for target in [target for target in found if target not in self.owners]:
                self.owners[target] = found[target]
                work.append(target)

    def root_frame(
        self, alternative: int, level: int, entry: int, min_precedence: int
    ) -> _RootFrame:
        key = alternative, level, entry, min_precedence
        if key not in self.roots:
            frame, is_guess = _RootFrame(*key), level == _ANY_CALLER
            # Two guesses may be alike and yet not both be right.
            shape = self.shapes.setdefault(key if is_guess else key[1:], object())
            viable = 0 if level == _NESTED else 1 << alternative | is_guess
            self.summary[frame] = viable, shape
            self.roots.setdefault(key, frame)
        return self.roots[key]

    def intern(self, frame: _Frame, callers: list[_Configuration]) -> _Frame:
        callers = self.resolve_ties(callers)
        key = frame.min_precedence, frozenset(callers)
        if key not in self.frames:
            shapes = frozenset([(point, self.summary[f][1]) for point, f in callers])
            shape = self.shapes.setdefault((frame.min_precedence, shapes), object())
            self.summary[frame] = self.alternatives(callers), shape
            frame.callers = dict.fromkeys(callers, -1)
        return self.frames.setdefault(key, frame)

    def alternatives(self, configs: _Configurations) -> int:
        found = 0
        for _, frame in configs:
            found |= self.summary[frame][0]
        return found

    def resolve_ties(self, configs: _Configurations) -> list[_Configuration]:
        """Where configurations differ only in their alternative, keep the earliest."""
        summary, unique = self.summary, list(dict.fromkeys(configs))
        least: dict[tuple[int, object], int] = {}
        for point, frame in unique:
            viable, shape = summary[frame]
            least[point, shape] = min(viable, least.get((point, shape), viable))
        return [
            (point, frame)
            for point, frame in unique
            if summary[frame][0] & -summary[frame][0] <= least[point, summary[frame][1]]
        ]

    def state_of(self, configs: _Configurations, guessed: int = 0) -> _DFAState:
        kept = frozenset(self.resolve_ties(configs))
        viable = self.alternatives(kept)
        key = kept, guessed if viable & 1 else 0
        if key not in self.known:
            state = _DFAState(kept, viable & ~1, key[1])
            reads_on = kept and state.guessed < _MAX_GUESSES
            state.winner = _sole_alternative(state.viable) or (0 if reads_on else -1)
            self.size += 1 + len(kept)
            self.known.setdefault(key, state)
        return self.known[key]

    def start_state(
        self, choice: int, min_precedence: int, level: int, barred: int = 0
    ) -> _DFAState:
        """The state before a `_NESTED` call, or a choice less its `barred` options."""
        key = (
            choice
            + (min_precedence << 24)
            + (level - _CHOICE_RULE << 40)
            + (barred << 48)
        )
        if key not in self.start_states:
            entry = self.owners[choice] if level == _CHOICE_RULE else 0
            points = [choice] if level == _NESTED else self.atn.points[choice][1]
            self.start_states[key] = self.state_of(
                (point, self.root_frame(number, level, entry, min_precedence))
                for number, point in enumerate(points, 1)
                if not barred >> number & 1
            )
        return self.start_states[key]

    def union(self, one: _DFAState, other: _DFAState) -> _DFAState:
        if (one, other) not in self.known:
            guessed = max(one.guessed, other.guessed)
            self.known[one, other] = self.state_of(one.configs | other.configs, guessed)
            self.size += 1
        return self.known[one, other]

    def add_transition(self, state: _DFAState, kind: int, answer: _Ask) -> None:
        """Compute a transition, and cache it behind the questions that it asked."""
        asked: dict[tuple[str, int], int] = {}

        def ask(topic: str, subject: int) -> int:
            if (topic, subject) not in asked:
                asked[topic, subject] = answer(topic, subject)
            return asked[topic, subject]

        step = self.transition(state, kind, ask)
        for question, given in asked.items():
            between = _DFAState(frozenset(), 0, 0)
            between.question = question
            state, kind = state.after.setdefault(kind, between), given
        state.after.setdefault(kind, step)
        self.size += 1 + len(asked)

    def transition(self, state: _DFAState, kind: int, ask: _Ask) -> _DFAState:
        """Where a state goes on a token. `ask` gives what else that depends on:

        "t", n: the kind n tokens ahead. "c", n: the parser's nth caller, or -1.
        "p" or "q", n: 1 if that predicate or condition holds, 0 if not, -1 if unknown.
        """

        def decide(operation: str, subject: int) -> bool | None:
            if operation == "k":
                return _trie_matches(
                    self.tries[subject], lambda n: ask("t", n) if n else kind
                )
            if operation == "q" and not subject:
                return None
            given = ask("q" if operation == "q" else "p", subject)
            return None if given < 0 else bool(given) != (operation == "n")

        closure, returns = _Closure(), False
        finished: list[_Configuration] = []
        work = [(point, frame, 1 << kind) for point, frame in state.configs]
        while work:
            self.follow(closure, work, decide)
            # Alternatives that leave one frame together tie, whoever has called it.
            leaving = self.resolve_ties(
                (self.exit, frame) for frame in closure.returned
            )
            closure.returned.clear()
            for _, frame in leaving:
                assert isinstance(frame, _RootFrame)
                returns |= frame.level == _NESTED
                for point, outer in self.return_points(frame, ask):
                    if outer.entry >= 0:
                        work.append((point, outer, 1 << kind))
                    elif kind == _END:
                        finished.append((point, outer))
        taken = [take[1:3] for take in closure.takes]
        configs = self.interned(closure, taken + closure.deferred_calls)
        after = self.state_of(configs[: len(taken)] + finished, state.guessed + 1)
        if not (closure.deferred_calls or returns):
            return after
        step = _DFAState(frozenset(), after.viable, 0)
        step.state, step.returns = after, returns
        resumed: dict[tuple[int, int], list[_Configuration]] = {}
        for point, frame in configs[len(taken) :]:
            entry, min_precedence, target = self.atn.points[point][1]
            resumed.setdefault((entry, min_precedence), []).append((target, frame))
        for (entry, min_precedence), waiting in sorted(resumed.items()):
            rest = self.state_of(waiting, state.guessed + 1)
            step.calls.append((self.start_state(entry, min_precedence, _NESTED), rest))
            step.viable |= rest.viable
        step.winner = _sole_alternative(step.viable) or -1
        return step

    def return_points(
        self, frame: _RootFrame, ask: _Ask
    ) -> list[tuple[int, _RootFrame]]:
        """Where a root frame can return to. Entry -1 stands for the end of input."""
        number, points = frame.alternative, self.atn.points
        if frame.level == _NESTED:
            return []
        if frame.level >= 0:
            caller = ask("c", frame.level)
            if caller < 0:
                return [(self.exit, self.root_frame(number, _CHOICE_RULE, -1, 0))]
            outer = self.root_frame(number, frame.level + 1, 0, caller // len(points))
            return [(caller % len(points), outer)]
        found, entries = [], [frame.entry]
        for entry in entries:
            entries += [e for e in self.tail_callers.get(entry, []) if e not in entries]
            if entry < 0:
                found.append((self.exit, self.root_frame(number, _ANY_CALLER, -1, 0)))
            for call in self.callers.get(entry, []):
                outer = self.root_frame(number, _ANY_CALLER, self.owners[call], -1)
                found.append((points[call][1][2], outer))
        return found
