"""The grammar as an augmented transition network (ATN), and its simulation.

The rule methods never need it on valid input. It says which tokens may come next, for
error messages, recovery, predicates, prediction and contextual scanning.
"""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    import typing
    from collections import abc

    _Configuration: typing.TypeAlias = "tuple[int, _Frame]"
    _Decide: typing.TypeAlias = "abc.Callable[[str, int], bool | None] | None"
    # Only with prediction:
    _Trie: typing.TypeAlias = "tuple[tuple[int, _Trie | None], ...]"


class _TransitionNetwork:
    """The rule methods as a graph (an ATN). Word n of a rule says what its point n does:

    tT,N      take the terminal T, then go to point N
    cE,P,N    call the rule E with minimum precedence P, then go to N
    jE        end by calling the rule E
    fA,B,...  go on at any of these points

    A rule's words are followed by its operands, the first of which they call `$0`. Going
    to `r` returns. `names` are the kinds of token, and a set of them is a bit mask.
    """

    def __init__(
        self,
        names: tuple[str, ...],
        rules: dict[str, tuple[typing.Any, ...]],
        # Only with terminals:
        terminals: dict[str, int] | None = None,  # those that are not one kind each
        # Only with copies:
        shown_as: dict[str, str] | None = None,  # what messages call rules' copies
        # Only with predicates:
        probes: bool = False,  # whether the scanner must try the predicates' tokens
        # Only with conditions or predicates:
        changeable: tuple[str | int, ...] = (),  # the tests that an action can affect
    ) -> None:
        self.names, self.table = names, rules
        # Only with copies:
        self.shown_as = shown_as or {}
        masks = {name: 1 << kind for kind, name in enumerate(names)}
        # Only with terminals:
        masks |= terminals or {}
        self.terminals = list(masks.items())
        self.rules: dict[str, int] = {}  # each one's first point; 0 is the return
        size = 1
        for name, row in rules.items():
            self.rules[name], size = size, size + 1 + row[0].count(" ")
        # Only with predicates:
        self.probes = probes
        # Only with conditions or predicates:
        self.changeable = {
            ("q", test) if isinstance(test, int) else ("p", self.rules[test])
            for test in changeable
        }
        # Only with prediction:
        self.tries: list[_Trie] = []  # lookahead: sets, each with what must follow it
        self.points: list[tuple[str, list[int]]] = []  # the words, once they are read
        self.firsts: list[int] = []  # the kinds that may come next at each point
        self.cached: _Simulator | None = None
        # Only with predicates:
        self.for_predicates: _Simulator | None = (
            None  # it decides tests, so it is apart
        )
        self.distances: list[int] = []  # from each point to a return, for recovery
        self.summaries: dict[int, tuple[str, set[str], int]] = {}  # for messages

    def simulator(self) -> _Simulator:
        """The simulator that all parses share, or a new one if that has grown large."""
        if not self.firsts:
            self.points = [("r", []), *self.read_words()]
            self.firsts = [-1 if first & 1 else first for first in self.first_sets()]
        simulator = self.cached
        if simulator is None or len(simulator.states) > 20_000:
            simulator = self.cached = _Simulator(self)
        return simulator

    def read_words(self) -> abc.Iterator[tuple[str, list[int]]]:
        """Each point's operation and numbers, with points counted across the rules."""
        terminals = {name: index for index, (name, _) in enumerate(self.terminals)}
        # Only with prediction:
        tries: dict[_Trie, int] = {}
        for rule, (words, *operands) in self.table.items():
            first = self.rules[rule]
            for word in words.split():
                named, numbers = terminals if word[0] == "t" else self.rules, []
                for field in word[1:].split(",") if word[1:] else []:
                    if field[0] == "$":
                        operand = operands[int(field[1:])]
                        # Only with prediction:
                        if isinstance(operand, tuple):
                            operand = tries.setdefault(operand, len(tries))
                        numbers.append(named.get(operand, operand))
                    else:
                        numbers.append(0 if field == "r" else first + int(field))
                yield word[0], numbers
        # Only with prediction:
        self.tries = list(tries)

    def first_sets(self) -> list[int]:
        """The FIRST set of each point, with bit 0 if it can return without a token.

        Every cycle takes a token, so one depth-first search finds them all.
        """
        points, terminals = self.points, self.terminals
        firsts = [terminals[n[0]][1] if op == "t" else -1 for op, n in points]
        entered = [operation == "t" for operation, _ in points]
        work = [point for point, is_entered in enumerate(entered) if not is_entered]
        while work:
            point = work[-1]
            entered[point] = True
            operation, numbers = points[point]
            targets = numbers
            if operation == "c":
                is_nullable = entered[numbers[0]] and firsts[numbers[0]] & 1
                targets = numbers[::2] if is_nullable else numbers[:1]
            # Only with tests:
            elif operation != "f":
                targets = numbers[2:] or numbers[-1:]
                targets = [numbers[0], *targets] if operation in "pn" else targets
            kinds, height = int(operation == "r"), len(work)
            for target in targets:
                kinds |= firsts[target]
                if not entered[target]:
                    work.append(target)
            if height == len(work):
                kinds &= firsts[targets[-1]] | ~1 if operation == "c" else -1
                firsts[work.pop()] = kinds
        return firsts

    def initial_state(self, start: str) -> _State:
        """The state before the first token of a start rule."""
        return self.simulator().state_at(self.rules[start])


class _Frame:
    """A rule's call, with every place it may return to: a graph-structured stack."""

    __slots__ = ("callers", "empty_on", "min_precedence", "probing")

    def __init__(self, min_precedence: int, probing: bool) -> None:
        self.min_precedence = min_precedence  # negative if it is not known
        self.probing = probing  # inside a predicate, whose tokens are only for scanning
        self.callers: dict[_Configuration, int] = {}  # each with the kinds it allows
        self.empty_on = 0  # in a new call, the kinds before which it returns at once


class _Closure:
    """All that the parser can do from a state before it takes the next token."""

    def __init__(self) -> None:
        self.takes: list[tuple[int, int, _Frame, int]] = []  # T, N, frame, kinds
        self.callees: dict[tuple[int, int, bool], _Frame] = {}  # by E, P and probing
        self.new_frames: set[_Frame] = set()  # the same frames
        self.entered: list[int] = []  # the first points of the rules that begin here
        self.ends = 0  # the kinds before which the outermost rule can return
        self.seen: dict[_Configuration, int] = {}  # each with the kinds it was seen for
        # Only with prediction:
        self.returned: list[_Frame] = []  # the frames without callers that end here
        # Only with prediction:
        self.deferred_calls: list[_Configuration] = []  # those that were not entered

    def terminals(self, atn: _TransitionNetwork) -> set[str]:
        """The terminals that can come next, as the grammar spells them."""
        names = {atn.terminals[t[0]][0] for t in self.takes if not t[2].probing}
        return names | {"$end"} if self.ends & 1 else names


class _State:
    """Each configuration (a point and a stack) that some tokens can lead to."""

    __slots__ = ("after", "configs", "kinds", "scanner", "simulator")

    def __init__(self, owner: _Simulator, configs: frozenset[_Configuration]) -> None:
        self.simulator = owner
        self.configs = configs
        self.after: dict[int, _State] = {}  # the transitions so far, by token kind
        self.kinds = -1  # those that can come; if negative, those not yet refused
        self.scanner: typing.Any = None  # what a contextual scanner has cached here

    def advance(self, kind: int) -> _State | None:
        """The state after a token, or None if the token cannot come here."""
        state = self.after.get(kind)
        if state is None and (self.kinds >> kind) & 1:
            state = self.simulator.step(self.simulator.closure(self, 1 << kind), kind)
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
    """Runs an ATN on all paths at once, and caches the states as a lazy DFA does."""

    def __init__(self, atn: _TransitionNetwork) -> None:
        self.atn = atn
        self.root = _Frame(0, False)
        self.frames: dict[tuple[int, frozenset[_Configuration]], _Frame] = {}
        self.states: dict[frozenset[_Configuration], _State] = {}
        # Only with predicates:
        self.probe = _Frame(0, True) if atn.probes else None
        # Only with prediction:
        self.nested_calls: frozenset[int] = frozenset()  # a closure does not enter them

    def state_at(self, point: int) -> _State:
        return self.state(frozenset({(point, self.root)}))

    def state(self, configs: frozenset[_Configuration]) -> _State:
        known = self.states.get(configs)
        return known or self.states.setdefault(configs, _State(self, configs))

    def closure(self, state: _State, kinds: int, decide: _Decide = None) -> _Closure:
        """Follow a state's configurations up to a next token that is one of `kinds`."""
        closure = _Closure()
        self.follow(closure, [(point, f, kinds) for point, f in state.configs], decide)
        return closure

    def follow(
        self, closure: _Closure, work: list[tuple[int, _Frame, int]], decide: _Decide
    ) -> None:
        """Add to a closure all that can be reached from each (point, frame, kinds)."""
        seen, new_frames = closure.seen, closure.new_frames
        points, firsts = self.atn.points, self.atn.firsts
        while work:
            point, frame, kinds = work.pop()
            kinds &= firsts[point]
            known = seen.get((point, frame), 0) if kinds else 0
            kinds &= ~known
            if not kinds:
                continue
            seen[point, frame] = known | kinds
            operation, numbers = points[point]
            if operation == "t":  # its FIRST set has narrowed the kinds
                closure.takes.append((numbers[0], numbers[1], frame, kinds))
            elif operation == "f":
                work += [(target, frame, kinds) for target in numbers]
            # Only with prediction:
            elif point in self.nested_calls:
                closure.deferred_calls.append((point, frame))
            elif operation == "c":
                entry, min_precedence, target = numbers
                key = entry, min_precedence, frame.probing
                callee = closure.callees.get(key)
                if callee is None:
                    callee = closure.callees[key] = _Frame(min_precedence, key[2])
                    closure.entered.append(entry)
                    new_frames.add(callee)
                caller, empty_on = (target, frame), kinds & callee.empty_on
                callee.callers[caller] = callee.callers.get(caller, 0) | kinds
                work += [(entry, callee, kinds), (target, frame, empty_on)]
            elif operation == "j":
                closure.entered.append(numbers[0])
                work.append((numbers[0], frame, kinds))
            elif operation == "r":
                if frame is self.root:
                    closure.ends |= kinds
                elif frame in new_frames:
                    frame.empty_on |= kinds
                # Only with prediction:
                elif not frame.callers:
                    closure.returned.append(frame)
                for (target, outer), allowed in frame.callers.items():
                    work.append((target, outer, kinds & allowed))
            # Only with tests:
            elif operation == "o":
                # oS,N goes to N if the next token is in the set S.
                work.append((numbers[1], frame, kinds & numbers[0]))
            # Only with tests:
            else:
                # A test xX,S,Y,N goes to Y on a token of the set S if it passes, else
                # to N. If `decide(x, X)` gives None, it goes both ways.
                #   pE  the input ahead matches the predicate E
                #   nE  it does not
                #   kT  the tokens ahead are in lookahead trie T
                #   qC  condition C holds; 0 is any that only the parser can test
                #   lL  level L is at least the minimum precedence; this one may go to
                #       Y on any token, and outside S goes to N as well
                subject, tested, yes, no = numbers
                inside = kinds & tested
                outcome: bool | None = None
                if operation == "l":
                    minimum = frame.min_precedence
                    outcome = subject >= minimum if minimum >= 0 else None
                elif inside:
                    outcome = decide(operation, subject) if decide else None
                    # Only with predicates:
                    if outcome is None and self.probe and operation in "pn":
                        work.append((subject, self.probe, kinds))
                if outcome is not False:
                    work.append((yes, frame, kinds if operation == "l" else inside))
                work.append((no, frame, kinds & ~inside if outcome else kinds))

    def step(self, closure: _Closure, kind: int) -> _State | None:
        """The state after a token, given the closure for its kind (0 is the end)."""
        if kind == 0:
            return self.state(frozenset()) if closure.ends else None
        if all(take[2].probing for take in closure.takes):
            return None
        configs = self.interned(closure, [take[1:3] for take in closure.takes])
        return self.state(frozenset(configs))

    def interned(
        self, closure: _Closure, configs: list[_Configuration]
    ) -> list[_Configuration]:
        """The configurations with one object for equal stacks, so that states recur."""
        new = closure.new_frames
        shared: dict[_Frame, _Frame] = {}
        work = [frame for _, frame in configs if frame in new]
        while work:
            frame = work[-1]
            outer = [f for _, f in frame.callers if f in new and f not in shared]
            if outer:
                work += outer
            elif work.pop() not in shared:
                callers = [(point, shared.get(f, f)) for point, f in frame.callers]
                shared[frame] = self.intern(frame, callers)
        return [(point, shared.get(frame, frame)) for point, frame in configs]

    def intern(self, frame: _Frame, callers: list[_Configuration]) -> _Frame:
        frame.callers = dict.fromkeys(callers, -1)
        return self.frames.setdefault((frame.min_precedence, frozenset(callers)), frame)
