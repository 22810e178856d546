"""The grammar as data, and an automaton that says what may come next.

The rule functions never need it on valid input. It serves error messages, recovery,
syntactic predicates and contextual scanning.
"""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    import typing
    from collections import abc


class _TransitionNetwork:
    """The rule functions as a graph of numbered points, one word of `table` each.

    tT,N      take terminal T, then go to point N
    cE,F,N    call the rule at E with minimum precedence F, then go to N
    jE        end by calling the rule at E
    r         return
    fA,B,...  go on at any of these points
    oS,N      go to N if the next token is in set S
    pE,S,Y,N  on a token of S, go to Y if the input ahead matches E; else go to N
    nE,S,Y,N  the same, if it does not match
    kT,S,Y,N  the same, if the tokens ahead fit trie T
    qC,S,Y,N  the same, if condition C holds; 0 is any that only the parser can test
    lL,S,Y,N  go to N; if level L is not below the minimum precedence go to Y too, and on S only Y

    A set is a bit mask of kinds; `terminals` and `sets` list them by number. The
    effect of an action can change the outcome of the `changeable` tests.
    """

    def __init__(
        self,
        rules: dict[str, int],
        terminals: tuple[tuple[str, int], ...],
        sets: tuple[int, ...],
        table: str,
        probes: bool = False,
        changeable: tuple[tuple[str, int], ...] = (),
    ) -> None:
        self.rules = rules
        self.terminals = terminals
        self.sets = sets
        self.table = table
        self.probes = probes  # whether the scanner must try the predicates' tokens
        self.changeable = frozenset(changeable)
        self.points: list[tuple[str, list[int]]] = []
        self.firsts: list[int] = []  # the kinds that may come next at each point
        self.cached: _Simulator | None = None
        self.openings: dict[int, tuple[str, set[str]]] = {}
        self.distances: list[int] = []

    def simulator(self) -> _Simulator:
        """The automaton so far, or a new one if that has grown large."""
        if not self.firsts:
            self.points = [
                (word[0], [int(number) for number in word[1:].split(",") if number])
                for word in self.table.split()
            ]
            self.firsts = [-1 if first & 1 else first for first in self.all_firsts()]
        simulator = self.cached
        if simulator is None or len(simulator.states) > 20_000:
            simulator = self.cached = _Simulator(self)
        return simulator

    def solve(self, start: int, rule: abc.Callable[[int, list[int]], int]) -> list[int]:
        """A value for each point: the fixed point of `rule`, found with a work list."""
        values = [start] * len(self.points)
        users: dict[int, list[int]] = {}
        for point, (_, numbers) in enumerate(self.points):
            for number in numbers:  # not all are points, which costs only time
                users.setdefault(number, []).append(point)
        work = list(range(len(values)))
        while work:
            point = work.pop()
            value = rule(point, values)
            if value != values[point]:
                values[point] = value
                work += users.get(point, [])
        return values

    def all_firsts(self) -> list[int]:
        """The kinds that each point can take first, and bit 0 if it can return at once.

        No point leads back to itself without a token, so one search in depth will do.
        """
        points, terminals = self.points, self.terminals
        firsts = [terminals[n[0]][1] if op == "t" else -1 for op, n in points]
        entered = [operation == "t" for operation, _ in points]
        work = [point for point, is_entered in enumerate(entered) if not is_entered]
        while work:
            point = work[-1]
            entered[point] = True
            operation, numbers = points[point]
            if operation == "c":
                is_passed = entered[numbers[0]] and firsts[numbers[0]] & 1
                targets = numbers[::2] if is_passed else numbers[:1]
            else:
                targets = numbers if operation == "f" else numbers[2:] or numbers[-1:]
                targets = [numbers[0], *targets] if operation in "pn" else targets
            kinds, height = int(operation == "r"), len(work)
            for target in targets:
                kinds |= firsts[target]
                if not entered[target]:
                    work.append(target)
            if height == len(work):
                is_call = operation == "c"
                firsts[work.pop()] = (
                    kinds & (firsts[targets[-1]] | ~1) if is_call else kinds
                )
        return firsts

    def initial_state(self, start: str) -> _State:
        """The state before the first token."""
        return self.simulator().begin(self.rules[start])

    def opening(self, entry: int) -> tuple[str, set[str]]:
        """The name of the rule at a point, and the terminals that it can begin with."""
        if entry not in self.openings:
            simulator = self.simulator()
            first = simulator.closure(simulator.begin(entry), -2).terminals(self)
            key = next((key for key, at in self.rules.items() if at == entry), "")
            self.openings[entry] = key.partition(" #")[0].lstrip("_"), first
        return self.openings[entry]


class _Frame:
    """A call under way, with every place it may return to: a graph-structured stack."""

    __slots__ = ("callers", "left", "min_precedence", "probing")

    def __init__(self, min_precedence: int, probing: bool) -> None:
        self.min_precedence = min_precedence  # negative if it is not known
        self.probing = probing  # inside a predicate that is only there for the scanner
        self.callers: dict[tuple[int, _Frame], int] = {}
        self.left = 0  # in a new call, the kinds on which it returns at once


class _Closure:
    """All that a state's configurations can do before they take a token."""

    def __init__(self) -> None:
        self.takes: list[tuple[int, int, _Frame, int]] = []  # terminal, next, _, kinds
        self.opened: dict[tuple[int, int, bool], _Frame] = {}
        self.entered: list[int] = []  # the entry points of the rules that begin here
        self.ends = 0  # the kinds on which the outermost rule can return
        self.seen: dict[tuple[int, _Frame], int] = {}
        self.fresh: set[_Frame] = set()  # the frames in `opened`
        self.returned: list[_Frame] = []  # the frames without callers that end here
        self.passed: list[tuple[int, _Frame]] = []  # the calls that were not entered

    def terminals(self, atn: _TransitionNetwork) -> set[str]:
        """The terminals that can come next, as the grammar spells them."""
        names = {atn.terminals[t[0]][0] for t in self.takes if not t[2].probing}
        return names | {"$end"} if self.ends & 1 else names


class _State:
    """Every place where the parser can be after some tokens, with its whole stack."""

    __slots__ = ("after", "configurations", "kinds", "scanner", "simulator")

    def __init__(
        self, simulator: _Simulator, configurations: frozenset[tuple[int, _Frame]]
    ) -> None:
        self.simulator = simulator
        self.configurations = configurations
        self.after: dict[int, _State] = {}
        self.kinds = -1  # while negative, it lacks only the kinds that were refused
        self.scanner: typing.Any = None

    def advance(self, kind: int) -> _State | None:
        """The state after a token, or None if the token cannot come here."""
        state = self.after.get(kind)
        if state is None and (self.kinds >> kind) & 1:
            closure = self.simulator.closure(self, 1 << kind)
            state = self.simulator.step(closure, kind)
            if state is not None:
                self.after[kind] = state
            elif self.kinds < 0:
                self.kinds &= ~(1 << kind)
        return state

    def acceptable(self) -> int:
        """The kinds that can come next, as a bit mask."""
        kinds = self.kinds
        if kinds < 0:
            closure = self.simulator.closure(self, -1)
            kinds = closure.ends & 1
            for take in closure.takes:
                kinds |= take[3]
            self.kinds = kinds
        return kinds


class _Simulator:
    """Builds states on demand and keeps them, so a step seen before is one look-up."""

    def __init__(self, atn: _TransitionNetwork) -> None:
        self.atn = atn
        self.root = _Frame(0, False)
        self.probe = _Frame(0, True) if atn.probes else None
        self.frames: dict[tuple[int, frozenset[tuple[int, _Frame]]], _Frame] = {}
        self.states: dict[frozenset[tuple[int, _Frame]], _State] = {}
        self.closed: frozenset[int] = frozenset()  # the calls that are not entered

    def begin(self, point: int) -> _State:
        return self.state(frozenset({(point, self.root)}))

    def state(self, configurations: frozenset[tuple[int, _Frame]]) -> _State:
        known = self.states.get(configurations)
        return known or self.states.setdefault(
            configurations, _State(self, configurations)
        )

    def closure(
        self,
        state: _State,
        kinds: int,
        decide: abc.Callable[[str, int], bool | None] | None = None,
    ) -> _Closure:
        """Follow a state's configurations up to the next token, which is one of `kinds`."""
        closure = _Closure()
        self.follow(
            closure, [(point, f, kinds) for point, f in state.configurations], decide
        )
        return closure

    def follow(
        self,
        closure: _Closure,
        work: list[tuple[int, _Frame, int]],
        decide: abc.Callable[[str, int], bool | None] | None,
    ) -> None:
        """Add these configurations to `closure`. A test that `decide` leaves open goes both ways."""
        atn, seen, fresh = self.atn, closure.seen, closure.fresh
        points, sets, firsts = atn.points, atn.sets, atn.firsts
        while work:
            point, frame, kinds = work.pop()
            kinds &= firsts[point]
            known = seen.get((point, frame), 0) if kinds else 0
            kinds &= ~known
            if not kinds:
                continue
            seen[point, frame] = known | kinds
            operation, numbers = points[point]
            if operation == "t":
                kinds &= atn.terminals[numbers[0]][1]
                if kinds:
                    closure.takes.append((numbers[0], numbers[1], frame, kinds))
            elif operation == "f":
                work += [(target, frame, kinds) for target in numbers]
            elif point in self.closed:
                closure.passed.append((point, frame))
            elif operation == "c":
                entry, min_precedence, target = numbers
                callee = closure.opened.get((entry, min_precedence, frame.probing))
                if callee is None:
                    callee = _Frame(min_precedence, frame.probing)
                    closure.opened[entry, min_precedence, frame.probing] = callee
                    closure.entered.append(entry)
                    fresh.add(callee)
                caller = (target, frame)
                callee.callers[caller] = callee.callers.get(caller, 0) | kinds
                work += [(entry, callee, kinds), (target, frame, kinds & callee.left)]
            elif operation == "j":
                closure.entered.append(numbers[0])
                work.append((numbers[0], frame, kinds))
            elif operation == "r":
                if frame is self.root:
                    closure.ends |= kinds
                elif frame in fresh:
                    frame.left |= kinds
                elif not frame.callers:
                    closure.returned.append(frame)
                for (target, outer), allowed in frame.callers.items():
                    work.append((target, outer, kinds & allowed))
            elif operation == "o":
                work.append((numbers[1], frame, kinds & sets[numbers[0]]))
            else:
                subject, tested, yes, no = numbers
                inside = kinds & sets[tested]
                outcome: bool | None = None
                if operation == "l":
                    outcome = (
                        subject >= frame.min_precedence
                        if frame.min_precedence >= 0
                        else None
                    )
                elif inside:
                    outcome = decide(operation, subject) if decide else None
                    if outcome is None and self.probe and operation in "pn":
                        work.append((subject, self.probe, kinds))
                if outcome is not False:
                    work.append((yes, frame, kinds if operation == "l" else inside))
                work.append((no, frame, kinds & ~inside if outcome else kinds))

    def step(self, closure: _Closure, kind: int) -> _State | None:
        """The state after the one kind of token for which `closure` was explored."""
        if kind == 0:
            return self.state(frozenset()) if closure.ends else None
        if all(take[2].probing for take in closure.takes):
            return None
        return self.state(
            frozenset(self.shared(closure, [t[1:3] for t in closure.takes]))
        )

    def shared(
        self, closure: _Closure, configurations: list[tuple[int, _Frame]]
    ) -> list[tuple[int, _Frame]]:
        """Equal stacks must be one object, or no state would ever be seen again."""
        fresh = closure.fresh
        shared: dict[_Frame, _Frame] = {}
        work = [frame for _, frame in configurations if frame in fresh]
        while work:
            frame = work[-1]
            outer = [f for _, f in frame.callers if f in fresh and f not in shared]
            if outer:
                work += outer
            elif work.pop() not in shared:
                callers = [(point, shared.get(f, f)) for point, f in frame.callers]
                shared[frame] = self.intern(frame, callers)
        return [(point, shared.get(frame, frame)) for point, frame in configurations]

    def intern(self, frame: _Frame, callers: list[tuple[int, _Frame]]) -> _Frame:
        frame.callers = dict.fromkeys(callers, -1)
        return self.frames.setdefault((frame.min_precedence, frozenset(callers)), frame)
