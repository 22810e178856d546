"""The constants that `--with edit`, `stream` and `complete` read."""

from collections.abc import Iterator
from dataclasses import replace

from llgen.codegen import literals
from llgen.codegen.patterns import automaton_call, pattern_call, raw
from llgen.codegen.scanner import listed_patterns
from llgen.grammar import intervals
from llgen.grammar.derivability import Part, structure
from llgen.grammar.graphs import reachable
from llgen.grammar.intervals import Ranges
from llgen.grammar.model import (
    AtEnd,
    Condition,
    Lookahead,
    Sequence,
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

Settings = list[tuple[str, str]]
_LONG = 4_000  # characters


def edge_tables(facts: Facts, scanner: Scanner, constants: list[str]) -> Settings:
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

    def edge(step: int) -> str:
        def outermost(part: Part) -> Iterator[Part]:
            for inner in inside[part][::step]:
                yield inner
                if isinstance(part, Sequence) and inner not in sets.nullable:
                    break

        kinds = kept
        for part in reachable(bodies, outermost):
            kinds |= sets.masks[part.name] if isinstance(part, Terminal) else 0
        return literals.mask(kinds)

    return [("_FIRST_IN_ITEMS", edge(1)), ("_LAST_IN_ITEMS", edge(-1))]


def partial_tables(facts: Facts, scanner: Scanner, constants: list[str]) -> Settings:
    """What tells whether more text could change a token."""
    patterns = listed_patterns(scanner)
    partials = "".join(
        f"\n    {index}: {pattern_call(changed, constants[pattern.kind], scanner)},"
        for index, pattern in enumerate(patterns)
        if not (pattern.literal or pattern.automaton)
        for changed in [replace(pattern, node=partial(pattern.node))]
    )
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
    rows = dict.fromkeys(
        f"\n    ({raw(spell_roughly(first))}, {raw(spell_roughly(inside))}),"
        for first, inside in runs
    )
    has_state = scanner.contextual or scanner.layout or scanner.modes
    alone = not (has_state or any(looks_behind(p.node) for p in patterns))
    has_tests = any(
        isinstance(part, Condition | Lookahead) and not isinstance(part, AtEnd)
        for rule in facts.grammar.rules
        for part in walk_rule(rule)
    )
    bulk = scanner.method if isinstance(scanner.method, Bulk) else None
    splits = bulk and not (bulk.finds_ignored or any(map(has_groups, bulk.tokens)))
    return [
        (
            "_PARTIAL_PATTERNS: dict[int, _Pattern]",
            f"{{{partials}\n}}" if partials else "{}",
        ),
        (
            "_PARTIAL_RUNS: list[tuple[str, str]]",
            f"[{''.join(rows)}\n]" if rows else "[]",
        ),
        ("_SCANS_PARTS_ALONE", str(alone)),
        ("_SPLITS_IN_BULK", str(bool(splits and alone and not has_tests))),
        ("_ATN_HAS_TESTS", str(has_tests)),
    ]


def stream_tables(facts: Facts, scanner: Scanner, constants: list[str]) -> Settings:
    """An automaton for each pattern whose tokens can be long, and whether it is exact."""
    rows = ""
    for index, pattern in enumerate(listed_patterns(scanner)):
        if widths(pattern.node)[1] > _LONG and not pattern.automaton:
            nfa = pattern.nfa
            if not (is_exact := nfa.is_regular):
                nfa = Nfa(loosened(pattern.node), Policy.LONGEST)
            automaton = automaton_call(nfa, constants[pattern.kind])
            rows += f"\n    {index}: ({automaton}, {is_exact}),"
    name = "_UNBOUNDED_PATTERNS: dict[int, tuple[_Automaton, bool]]"
    return [(name, f"{{{rows}\n}}" if rows else "{}")]


def _union(sets: list[Ranges]) -> Ranges:
    return intervals.union(pair for chars in sets for pair in chars)
