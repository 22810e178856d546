"""The plan of a module's last part: the grammar as the tables that the runtime reads.

No table holds a kind's number, or a point's number across rules. Those are given out
when the module loads, so that an edit of the grammar changes few lines.
"""

from dataclasses import dataclass

from llgen.codegen import identifiers, literals
from llgen.codegen.atn import ATN, KindSet, Operand, predicate_owners
from llgen.codegen.lark_tables import LarkNames, lark_names
from llgen.codegen.methods.expressions import enclosed
from llgen.codegen.module_names import ModuleNames
from llgen.codegen.set_definitions import definitions
from llgen.codegen.tool_tables import PartialPatterns, item_edges, partial_patterns
from llgen.decisions.program import Program
from llgen.grammar.graphs import bits
from llgen.grammar.model import Lookahead
from llgen.ir import flow
from llgen.ir.flow import Prediction
from llgen.lexing.line_ends import LineEnds
from llgen.lexing.plan import Scanner
from llgen.lowering.facts import Facts

_PREDICATE_FRAMES = 6  # from one level of nested predicates to the next


@dataclass(frozen=True)
class TablesPlan:
    """Where a field holds a set of kinds or an operand, it is as source."""

    kinds: list[
        tuple[str, str]
    ]  # each one's constant and name, in the order of numbers
    sets: dict[str, list[str] | str]  # the members of each, or an equal set's name
    atn: ATN
    operands: dict[str, list[str]]  # of each row of the ATN
    terminals: dict[str, str]  # those that are not just the kind of their name
    probes: bool
    predicates: dict[str, str]  # the row of each, by its constant
    choices: dict[str, tuple[str, int]]  # the row and the point of each, likewise
    conditions: dict[int, str]  # their code, by their numbers in the ATN
    line_ends: LineEnds
    lookahead: str
    frames: int
    item_edges: list[str]
    partial: PartialPatterns | None
    lark: LarkNames | None
    constants: list[str]  # of the kinds, by number
    has_masks: bool


def point_names(
    program: Program, atn: ATN, naming: ModuleNames
) -> dict[Lookahead | Prediction, str]:
    """A constant for each point of the ATN that a method starts from."""
    owners = predicate_owners(naming.facts) if atn.predicates else {}
    wanted: dict[Lookahead | Prediction, tuple[str, str]] = {
        predicate: (owners[predicate], "PREDICATE") for predicate in atn.predicates
    }
    for function in program.functions:
        for prediction in flow.predictions(function.entry):
            wanted[prediction] = prediction.rule.name, "CHOICE"
    return {
        key: naming.space.numbered(f"{identifiers.constant_name(rule)}_{what}")
        for key, (rule, what) in wanted.items()
    }


def plan_tables(
    program: Program,
    scanner: Scanner,
    naming: ModuleNames,
    atn: ATN,
    points: dict[Lookahead | Prediction, str],
    frames: int,
) -> TablesPlan:
    """Call it when the methods are planned, and so have named their sets of kinds."""
    facts, names, constants = naming.facts, scanner.vocabulary.names, naming.constants
    spelling, extras = _Spelling(naming), naming.extra_names
    own_kinds = {name: 1 << kind for kind, name in enumerate(names)}
    partial = None
    if "frontier" in naming.extra_pieces:
        partial = partial_patterns(facts, scanner, constants, "stream" in extras)
    return TablesPlan(
        kinds=list(zip(constants, names, strict=True))[2:],
        sets=spelling.definitions(),
        atn=atn,
        operands={
            name: list(map(spelling.operand, row.operands))
            for name, row in atn.rows.items()
        },
        terminals={
            name: spelling.mask(kinds)
            for name, kinds in atn.terminals.items()
            if kinds != own_kinds.get(name)
        },
        probes=facts.grammar.contextual and bool(atn.predicates),
        predicates={points[key]: row for key, row in atn.predicates.items()},
        choices={
            name: atn.choices[key] for key, name in points.items() if key in atn.choices
        },
        conditions=_conditions(atn, facts),
        line_ends=scanner.line_ends,
        lookahead=(
            naming.renaming.everywhere("_QUICK_TOKENS")
            if atn.choices
            else str(_lookahead(program))
        ),
        frames=max(frames, _PREDICATE_FRAMES if atn.predicates else 0),
        item_edges=[*map(spelling.mask, item_edges(facts))] if "edit" in extras else [],
        partial=partial,
        lark=lark_names(facts) if "lark" in extras else None,
        constants=constants,
        has_masks=spelling.has_masks,
    )


class _Spelling:
    """Spells sets of kinds by the names of constants."""

    def __init__(self, naming: ModuleNames) -> None:
        self.naming = naming
        self.first_names: dict[int, str] = {}
        for (kinds, _), name in naming.sets.items():
            self.first_names.setdefault(kinds, name)
        self.function = naming.renaming.everywhere("_mask")
        self.has_masks = False  # whether that has been called

    def definitions(self) -> dict[str, list[str] | str]:
        named = {
            name: frozenset(self.naming.kind_names(kinds))
            for (kinds, _), name in self.naming.sets.items()
        }
        return {
            name: (
                sets[0]
                if len(sets) == 1 and not members
                else [*(f"*{each}" for each in sets), *sorted(members)]
            )
            for name, (sets, members) in definitions(named, least=5).items()
        }

    def mask(self, kinds: int) -> str:
        """A bit mask: `1 << IF`, `_mask(*STARTS_EXP)`, or `~_mask(DO, IF)` for all others."""
        if kinds in (0, -1):
            return str(kinds)
        if kinds.bit_count() == 1 and kinds > 0:
            return f"1 << {self.naming.constants[bits(kinds)[0]]}"
        self.has_masks = True
        members = max(kinds, ~kinds)
        name = self.first_names.get(members)
        listed = f"*{name}" if name else ", ".join(self.naming.kind_names(members))
        return f"{'~' * (kinds < 0)}{self.function}({listed})"

    def operand(self, operand: Operand | None) -> str:
        match operand:
            case str():
                return literals.string(operand)
            case KindSet(kinds):
                return self.mask(kinds)
            case tuple():
                pairs = (
                    f"({self.mask(k)}, {self.operand(rest)})" for k, rest in operand
                )
                return literals.tuple_of(pairs)
            case _:
                return str(operand)


def _conditions(atn: ATN, facts: Facts) -> dict[int, str]:
    snippets = {n: facts.meaning.snippets[code] for code, n in atn.conditions.items()}
    return {
        number: enclosed(snippet.respelled({}, frozenset()), snippet)
        for number, snippet in snippets.items()
    }


def _lookahead(program: Program) -> int:
    depths = (
        flow.depth_of(edge.ahead)
        for function in program.functions
        for point in flow.points(function.entry)
        if isinstance(point, flow.Switch)
        for edge in point.edges
    )
    return max(1, max(depths, default=1))
