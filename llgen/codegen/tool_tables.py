"""The tables that `--with edit`, `stream` and `complete` read."""

from collections import Counter
from dataclasses import dataclass, replace

from llgen.codegen.patterns import automaton_call, pattern_call, raw
from llgen.codegen.scanner import listed_patterns
from llgen.grammar import intervals
from llgen.grammar.derivability import Part, Structure, leading, structure
from llgen.grammar.graphs import reachable, union
from llgen.grammar.intervals import Ranges
from llgen.grammar.model import (
    AtEnd,
    Condition,
    Lookahead,
    Terminal,
    walk,
    walk_rule,
)
from llgen.lexing.bulk import Bulk
from llgen.lexing.plan import Scanner
from llgen.lowering.facts import Facts
from llgen.regex.charsets import spell_roughly
from llgen.regex.nfa import Nfa, Policy
from llgen.regex.partial import looks_behind, partial, passed
from llgen.regex.regexes import Atom, Concat, has_groups, loosened, widths
from llgen.semantics.recipes import Product

_LONG = 4_000  # characters


@dataclass(frozen=True, slots=True)
class PartialPatterns:
    """The arguments of the runtime's `_PartialPatterns`, with patterns as source."""

    patterns: dict[tuple[str, int], str]
    runs: list[tuple[str, str]]
    scans_parts_alone: bool
    splits_in_bulk: bool
    has_tests: bool
    automata: dict[tuple[str, int], tuple[str, bool]]


def item_edges(facts: Facts) -> tuple[int, int]:
    """The kinds of token with which a node or token of the tree can begin, and end."""
    inside, sets = structure(facts.grammar), facts.sets
    bodies: list[Part] = []
    kept = 0
    for alternative, recipe in facts.meaning.recipes.items():
        bodies += [alternative.body] * (recipe.product is not Product.VALUES)
        members = {member for slot in recipe.slots for member in slot.members}
        for part in walk(alternative.body):
            if isinstance(part, Terminal) and part in members:
                kept |= sets.masks[part.name]

    def edge(inside: Structure) -> int:
        found = reachable(bodies, lambda part: leading(inside, sets.nullable, part))
        return kept | union(
            sets.masks[p.name] for p in found if isinstance(p, Terminal)
        )

    return edge(inside), edge({part: inner[::-1] for part, inner in inside.items()})


def partial_patterns(
    facts: Facts, scanner: Scanner, constants: list[str], is_for_streams: bool
) -> PartialPatterns:
    """What tells whether more text could change a token."""
    patterns = listed_patterns(scanner)
    ranks: Counter[int] = Counter()
    twins, automata = {}, {}
    for pattern in patterns:
        kind = constants[pattern.kind]
        key = kind, ranks[pattern.kind]
        ranks[pattern.kind] += 1
        if not (pattern.literal or pattern.automaton):
            twin = replace(pattern, node=partial(pattern.node))
            twins[key] = pattern_call(twin, kind, scanner)
        if is_for_streams and widths(pattern.node)[1] > _LONG and not pattern.automaton:
            nfa = pattern.nfa
            if not (is_exact := nfa.is_regular):
                nfa = Nfa(loosened(pattern.node), Policy.LONGEST)
            automata[key] = automaton_call(nfa, kind), is_exact
    # A literal is past all doubt with its last character.
    fronts = [
        Concat(p.node.parts[:-1])
        for p in patterns
        if p.literal and isinstance(p.node, Concat)
    ]
    runs = [(p.initials, passed(p.node)) for p in patterns if not p.literal]
    if fronts:
        initials = (front.parts[0] for front in fronts)
        first = _union([each.chars for each in initials if isinstance(each, Atom)])
        runs.append((first, _union(list(map(passed, fronts)))))
    rows = {(raw(spell_roughly(a)), raw(spell_roughly(b))) for a, b in runs}
    has_state = scanner.contextual or scanner.layout or scanner.modes
    alone = not (has_state or any(looks_behind(p.node) for p in patterns))
    has_tests = any(
        isinstance(part, Condition | Lookahead) and not isinstance(part, AtEnd)
        for rule in facts.grammar.rules
        for part in walk_rule(rule)
    )
    bulk = scanner.method if isinstance(scanner.method, Bulk) else None
    splits = bulk and not (bulk.finds_ignored or any(map(has_groups, bulk.tokens)))
    splits_in_bulk = bool(splits and alone and not has_tests)
    return PartialPatterns(
        twins, sorted(rows), alone, splits_in_bulk, has_tests, automata
    )


def _union(sets: list[Ranges]) -> Ranges:
    return intervals.union(pair for chars in sets for pair in chars)
