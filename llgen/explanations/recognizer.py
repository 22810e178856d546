"""Whether a program's parser would take a sentence, found without generating it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from llgen.analysis.sets import Sets
from llgen.decisions.program import Program
from llgen.grammar.graphs import bits
from llgen.grammar.model import Lookahead
from llgen.grammar.vocabulary import END_KIND
from llgen.ir import flow
from llgen.ir.flow import Call, Edge, Guard, Only, Point, Rank, Return, Switch, Take


class _Frame(NamedTuple):
    entry: Point
    min_precedence: int
    start: int


def accepts(
    program: Program, sets: Sets, starts: Sequence[str], terminals: Sequence[str]
) -> bool:
    """Conditions may go either way. The program must have no conflicts."""
    # Of the kinds that a terminal takes, its own is the one that fewest others share.
    kinds = [
        min(bits(sets.masks[name]), key=lambda kind: len(sets.names(1 << kind)))
        for name in terminals
    ]
    recognizer = _Recognizer(program, kinds)
    return any(len(kinds) in recognizer.ends(recognizer.entries[s], 0) for s in starts)


class _Recognizer:
    """Generalised LL over the flow graphs: a prediction tries all its alternatives."""

    def __init__(self, program: Program, kinds: list[int]) -> None:
        self.entries = {f.name: f.entry for f in program.functions}
        self.entries |= program.undecided
        self.predicates = program.predicates
        self.kinds = kinds
        self.matched: dict[tuple[Lookahead, int], bool] = {}

    def has(self, kinds: int, position: int) -> bool:
        kind = self.kinds[position] if position < len(self.kinds) else END_KIND
        return bool(kinds >> kind & 1)

    def ends(self, entry: Point, start: int, *, probing: bool = False) -> set[int]:
        top = _Frame(entry, 0, start)
        ends: dict[_Frame, set[int]] = defaultdict(set)
        callers: dict[_Frame, list[tuple[Point, _Frame]]] = defaultdict(list)
        seen, waiting = set(), [(entry, top, start)]
        while waiting:
            point, frame, position = item = waiting.pop()
            if item in seen:
                continue
            seen.add(item)
            match point:
                case Take(kinds=kinds) if self.has(kinds, position):
                    waiting.append((point.next, frame, position + 1))
                case Take() | Only() if not self.has(point.kinds, position):
                    pass
                case Call(rule, min_precedence=min_precedence):
                    callee = _Frame(self.entries[rule], min_precedence or 0, position)
                    callers[callee].append((point.next, frame))
                    waiting.append((callee.entry, callee, position))
                    waiting += [(point.next, frame, end) for end in ends[callee]]
                case Return():
                    ends[frame].add(position)
                    waiting += [(*caller, position) for caller in callers[frame]]
                case _:
                    onward = self.onward(point, frame.min_precedence, position, probing)
                    waiting += [(target, frame, position) for target in onward]
        return ends[top]

    def onward(
        self, point: Point, min_precedence: int, position: int, probing: bool
    ) -> Iterator[Point]:
        """Anything may follow a predicate, so there only an edge that wins is final."""
        if isinstance(point, Guard):
            point = Switch([Edge(None, point.tests, point.next)], None)
        if not isinstance(point, Switch):
            yield from flow.successors(point)
            return
        for edge in point.edges:
            ahead = edge.ahead
            if probing and ahead:
                ahead = ((flow.first_tokens(ahead), None),) if edge.tests else None
            if self.fits(ahead, position):
                outcomes = [
                    self.holds(test, min_precedence, position) for test in edge.tests
                ]
                if False not in outcomes:
                    yield edge.target
                    is_final = not probing or self.has(edge.wins, position)
                    if is_final and None not in outcomes:
                        return
        yield from [point.default] if point.default else []

    def fits(self, trie: flow.Trie | None, position: int) -> bool:
        return trie is None or any(
            self.has(kinds, position) and self.fits(rest, position + 1)
            for kinds, rest in trie
        )

    def holds(self, test: flow.Test, min_precedence: int, position: int) -> bool | None:
        if isinstance(test, Rank):
            return test.level >= min_precedence
        if not isinstance(test, Lookahead):
            return None
        if (test, position) not in self.matched:
            found = self.ends(self.predicates[test], position, probing=True)
            self.matched[test, position] = bool(found)
        return self.matched[test, position] != test.negated
