"""Syntactic predicates. They run on the ATN, so they build nothing."""

from __future__ import annotations

from .atn import _Simulator, _State

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .parser import Parser


def _predicate_matches(parser: Parser, entry: int, position: int) -> bool:
    """Whether the tokens from a position on start with a match of a predicate."""
    atn, kinds = parser.tables.atn, parser.kinds
    simulator = atn.for_predicates
    if simulator is None or len(simulator.states) > 20_000:
        simulator = atn.for_predicates = _Simulator(atn.simulator().atn)
    state: _State | None = simulator.state_at(entry)
    while state is not None and state.configs:
        after = state.after.get(kinds[position])
        state = after or _predicate_step(parser, state, position)
        position += 1
    parser.furthest_seen = max(parser.furthest_seen, position - 1)
    return state is not None


def _predicate_step(parser: Parser, state: _State, position: int) -> _State | None:
    """The next state: an empty one on a match, and None on a mismatch."""
    simulator, kind = state.simulator, parser.kinds[position]
    if not (state.kinds >> kind) & 1:
        return None
    nested: list[int] = []

    def decide(operation: str, entry: int) -> bool | None:
        if operation == "k" or (operation, entry) == ("q", 0):
            return None
        nested.append(entry)
        # Only with conditions:
        if operation == "q":
            return parser.holds(entry, position)
        return parser.matches(entry, position) == (operation == "p")

    closure = simulator.closure(state, 1 << kind, decide)
    after = simulator.step(closure, 0 if closure.ends else kind)
    if not nested:
        if after is None:
            state.kinds &= ~(1 << kind)
        else:
            state.after[kind] = after
    return after
