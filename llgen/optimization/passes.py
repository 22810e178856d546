"""The final graphs of a module's parser classes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from llgen.grammar.graphs import reachable
from llgen.ir import flow
from llgen.ir.flow import ALL, Edge, Function, Point, Switch
from llgen.lowering.facts import Facts
from llgen.optimization.actions import has_code, with_actions, without_actions
from llgen.optimization.copy_propagation import without_copies
from llgen.optimization.depth_counting import depth_counters
from llgen.optimization.lone_tokens import shortcuts
from llgen.optimization.loop_entries import with_single_entries
from llgen.optimization.merge_edges import with_merged_edges
from llgen.optimization.redundant_tests import possible_tokens, without_redundant_tests
from llgen.optimization.single_children import without_single_lists
from llgen.optimization.tail_calls import looped, tail_groups
from llgen.semantics import types
from llgen.semantics.types import Type


@dataclass(frozen=True, slots=True)
class Optimized:
    """A method: its `function` as decided, and the final graph, which begins at `entry`."""

    function: Function
    entry: Point
    result: Type
    counts_depth: bool


@dataclass(frozen=True)
class OptimizedParser:
    """The methods of `parser`, and those without actions that error recovery runs.

    That `outline` overrides some of `parser`, or else `stands_alone` beside it.
    `frames` is the most nested calls from one that counts depth to the next.
    """

    parser: tuple[Optimized, ...]
    outline: tuple[Optimized, ...]
    stands_alone: bool
    frames: int


def optimize(
    functions: Sequence[Function],
    facts: Facts,
    kind_names: Sequence[str],
    *,
    guided: bool,
) -> OptimizedParser:
    """Runs all the passes. In a `guided` parser, conditions have a say in scanning."""
    by_name = {function.name: function for function in functions}
    groups = tail_groups(by_name, facts)

    def simplified(
        graphs: Mapping[str, Point], results: Mapping[str, Type]
    ) -> dict[str, Point]:
        callees = {n: (by_name[n].rule.name, type) for n, type in results.items()}
        return {
            name: without_single_lists(
                with_merged_edges(without_copies(graph), kind_names), callees
            )
            for name, graph in graphs.items()
        }

    def with_loops(
        simple: dict[str, Point], results: Mapping[str, Type]
    ) -> dict[str, Point]:
        return simple | {
            name: looped(
                name, {member: simple[member] for member in group}, results[name]
            )
            for name, group in groups.items()
            if name in simple
        }

    with_code = {name for name, function in by_name.items() if has_code(function.entry)}
    results = {f.name: facts.meaning.result(f.rule.name) for f in functions}
    rescanned = facts.meaning.effects.seen if guided else frozenset()
    graphs = {
        n: with_actions(f.entry, rescanned) if n in with_code else f.entry
        for n, f in by_name.items()
    }
    simple = simplified(graphs, results)
    entries = with_loops(simple, results)
    starts = facts.grammar.starts
    called = set(reachable(starts, lambda name: flow.callees(entries[name])))
    roots = {name: ALL for name in entries if name in starts or name not in called}
    possible = possible_tokens(entries, roots)
    counters, frames = depth_counters(entries, starts, facts.operand_kinds)
    # They come last, so that the long way stays whole for the outline, which has none.
    edges = dict(shortcuts(simple, results, facts.operand_kinds))

    def optimized(
        name: str, entry: Point, known: Mapping[Point, int], first: Edge | None = None
    ) -> Optimized:
        graph = with_single_entries(without_redundant_tests(entry, known))
        graph = Switch([first], graph) if first else graph
        return Optimized(by_name[name], graph, results[name], name in counters)

    parser = tuple(
        optimized(name, entry, possible, edges.get(name))
        for name, entry in entries.items()
    )

    # A method that promises a type of the user's cannot be overridden to return nodes.
    stands_alone = any(
        facts.meaning.yields[rule.name].isdisjoint(types.NODE | types.ANY)
        for rule in facts.grammar.rules
        if any(alternative.action for alternative in rule.alternatives)
    )
    if stands_alone:
        results = {name: types.erased(type) for name, type in results.items()}
    copied = [
        name
        for name in by_name
        if stands_alone or with_code.intersection(groups.get(name, [name]))
    ]
    outlines = {n: without_actions(by_name[n].entry, stands_alone) for n in copied}
    others = with_loops(simplified(outlines, results), results)
    known = possible_tokens(others, {name: possible[entries[name]] for name in others})
    outline = tuple(optimized(name, entry, known) for name, entry in others.items())
    return OptimizedParser(parser, outline, stands_alone, frames)
