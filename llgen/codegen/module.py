"""The plan of a whole module: everything that the templates lay out."""

import ast
import re
from dataclasses import dataclass, replace

from llgen.codegen import identifiers, literals, runtime
from llgen.codegen.atn import ATN, make_atn
from llgen.codegen.classes import ClassPlan, plan_class
from llgen.codegen.imports import import_block
from llgen.codegen.methods.expressions import Helper, enclosed
from llgen.codegen.methods.plan import Method
from llgen.codegen.methods.writer import Surroundings, plan_method
from llgen.codegen.module_names import CHECKING_FLAG, ModuleNames, method_names
from llgen.codegen.optional_code import specialized
from llgen.codegen.renaming import Renaming
from llgen.codegen.scanner import ScannerSection
from llgen.decisions.program import Program
from llgen.grammar.graphs import bits
from llgen.grammar.model import Lookahead, walk_rule
from llgen.ir import flow
from llgen.ir.flow import Prediction
from llgen.lexing.plan import Scanner
from llgen.lowering.facts import Facts
from llgen.optimization.passes import Optimized, optimize
from llgen.semantics import types
from llgen.semantics.blocks import eager_names, imported

_ALWAYS = (
    "tree",
    "visitors",
    "parser_base",
    "entry",
    "json_output",
    "supplied",
    "files",
    "recovery",
    "script",
)
_PREDICATE_FRAMES = 5  # from one level of nested predicates to the next


@dataclass(frozen=True, slots=True)
class Start:
    name: str  # as a string literal
    method: str
    outline_method: str
    type: str


@dataclass(frozen=True, slots=True)
class ParserClass:
    head: str
    docstring: str
    methods: tuple[Method, ...]


@dataclass(frozen=True)
class ModulePlan:
    """`settings` are the constants that the runtime reads, as (name, value)."""

    imports: str
    imports_flag: bool  # whether they bring TYPE_CHECKING
    checking: tuple[str, ...]
    exports: tuple[str, ...]
    bases: tuple[str, ...]  # the runtime's classes that the typed ones need first
    classes: tuple[ClassPlan, ...]
    unions: tuple[tuple[str, str], ...]
    preamble: tuple[str, ...]
    preamble_is_late: bool  # whether it uses the module as it is imported
    constants: tuple[str, ...]
    points: tuple[tuple[str, int], ...]
    token_sets: tuple[tuple[str, list[str]], ...]
    helpers: tuple[Helper, ...]
    parser: ParserClass
    members: tuple[str, ...]
    outline: ParserClass | None
    starts: tuple[Start, ...]
    result: str
    recovered: str
    overloads: bool
    max_steps: str
    runtime: tuple[str, ...]
    settings: tuple[tuple[str, str], ...]
    kind_names: tuple[str, ...]
    atn: ATN
    probes: bool
    scanner: str
    conditions: tuple[tuple[int, str], ...] | None  # None: nothing reads them
    guided: bool  # whether conditions have a say in scanning
    reruns: bool  # whether they may see what actions do to the state
    only_changes_state: bool  # whether the actions do nothing else
    extras: tuple[str, ...]
    renaming: Renaming  # of the private names, in the templates too


def plan_module(
    program: Program, facts: Facts, scanner: Scanner, naming: ModuleNames
) -> ModulePlan:
    grammar, vocabulary = facts.grammar, scanner.vocabulary
    effects = facts.meaning.effects
    guided = scanner.contextual and not effects.labelled.issuperset(effects.conditions)
    passed = optimize(program.functions, facts, vocabulary.names, guided=guided)
    atn = make_atn(
        program, facts, tests_ahead=guided or any(e.tests_ahead for e in naming.extras)
    )
    methods = method_names([function.name for function in program.functions])
    calls = {function: f"parse_{name}" for function, name in methods.items()}
    numbers = dict([*atn.predicates.items(), *atn.choices.items()])
    points = _point_names(program, atn, naming)
    around = Surroundings(
        naming, program.rules, calls, _results(passed.parser), points, bool(atn.choices)
    )
    summary = '"""A method for each rule, which reads it and returns its value."""'
    parser = _parser_class("Parser", summary, passed.parser, around)
    outline, other = None, around
    if passed.outline:
        if passed.stands_alone:
            calls = {function: f"outline_{name}" for function, name in methods.items()}
        results = {**around.results, **_results(passed.outline)}
        other = replace(around, methods=calls, results=results)
        summary = (
            '"""Reads repaired input for `parse_recovering`: nodes, no actions."""'
        )
        outline = _parser_class("_Outline(Parser)", summary, passed.outline, other)
    classes = tuple(plan_class(each, naming) for each in facts.classes.values())

    section = ScannerSection(scanner, naming.constants, bool(naming.extras))
    wanted = [*_ALWAYS, *section.files, *naming.extra_pieces]
    wanted += ["predicates"] if atn.predicates else []
    wanted += ["prediction"] if atn.choices else []
    wanted += ["conditions"] if atn.conditions else []
    wanted += ["conditional_prediction"] if atn.conditions and atn.choices else []
    wanted += ["guided"] if guided else []
    reruns = any(facts.meaning.snippets[c].own - {"peek"} for c in effects.changeable)
    wanted += ["reruns"] if reruns else []
    pieces = runtime.pieces(wanted)
    features = {piece.name for piece in pieces}
    features |= section.features
    features |= {"tests"} if atn.sets else set()
    features |= {"typed_nodes"} if classes else set()
    if passed.outline or any("_trees(" in each.children for each in classes):
        features.add("child_lists")
    pieces = [specialized(piece, features) for piece in pieces]
    bodies = {piece.name: piece.body for piece in pieces}
    bodies["source"] = re.sub(r"_(END|BAD) = \d\n", "", bodies["source"])  # are kinds
    bodies["tree"], bases = _hoisted(bodies["tree"], naming)
    result = types.NEVER.union(*(facts.meaning.result(s) for s in grammar.starts))
    starts = tuple(
        Start(
            literals.string(s),
            around.methods[s],
            other.methods[s],
            naming.spell(facts.meaning.result(s)),
        )
        for s in grammar.starts
    )
    overloads = len({start.type for start in starts}) > 1
    imports, checking = _imports(pieces, naming, overloads)
    frames = max(passed.frames, _PREDICATE_FRAMES if atn.predicates else 0)
    plan = ModulePlan(
        imports=imports,
        imports_flag=CHECKING_FLAG in imported(ast.parse(imports)),
        checking=checking,
        exports=tuple(sorted(naming.offered, key=identifiers.isort_order)),
        bases=bases,
        classes=classes,
        unions=tuple(
            (n, " | ".join(naming.members(t))) for n, t in naming.unions.items()
        ),
        preamble=tuple(block.body for block in facts.meaning.preamble if block.body),
        preamble_is_late=not eager_names(facts.meaning.preamble).isdisjoint(
            naming.offered
        ),
        constants=tuple(naming.constants),
        points=tuple((name, numbers[key]) for key, name in points.items()),
        token_sets=tuple(
            (name, [naming.constants[kind] for kind in bits(kinds)])
            for kinds, name in naming.sets.items()
        ),
        helpers=tuple(around.helpers.values()),
        parser=parser,
        members=tuple(piece.members for piece in pieces if piece.members),
        outline=outline,
        starts=starts,
        result=naming.spell(result),
        recovered=naming.spell(result | types.NODE),
        overloads=overloads,
        max_steps=f"{grammar.max_steps:_}",
        runtime=tuple(filter(None, bodies.values())),
        settings=(
            ("_STARTS: tuple[str, ...]", literals.strings(grammar.starts)),
            (
                "_LOOKAHEAD",
                "_QUICK_TOKENS" if atn.choices else str(_lookahead(program)),
            ),
            ("_FRAMES", str(frames)),
            ("_KEEPS_LINE_ENDS", str(scanner.line_ends.keeps_pairs)),
            ("_KEEPS_LONE_RETURNS", str(scanner.line_ends.keeps_lone_returns)),
            ("_VISITS: dict[str, str]", _visits(facts, methods)),
            *(
                row
                for settings in dict.fromkeys(
                    s for e in naming.extras for s in e.settings
                )
                for row in settings(facts, scanner, naming.constants)
            ),
        ),
        kind_names=vocabulary.names,
        atn=atn,
        probes=grammar.contextual and bool(atn.predicates),
        scanner=section.source,
        conditions=_conditions(atn, facts) if "conditions" in bodies else None,
        guided=guided,
        reruns=reruns,
        only_changes_state=_only_changes_state(facts),
        extras=naming.extra_names,
        renaming=naming.renaming,
    )
    return _renamed(plan)


def _renamed(plan: ModulePlan) -> ModulePlan:
    """The plan with its renaming applied to the parts that hold no code of the user's."""
    text, table = plan.renaming.everywhere, plan.renaming.outside_strings
    return replace(
        plan,
        checking=tuple(map(text, plan.checking)),
        bases=tuple(map(text, plan.bases)),
        members=tuple(map(text, plan.members)),
        runtime=tuple(map(text, plan.runtime)),
        settings=tuple((text(name), table(value)) for name, value in plan.settings),
        scanner=table(plan.scanner),
    )


def _only_changes_state(facts: Facts) -> bool:
    """Whether each action is a `%do` on `self.state`."""
    snippets = facts.meaning.snippets
    return all(
        not each.action and (not each.effect or snippets[each.effect].own)
        for rule in facts.grammar.rules
        for each in rule.alternatives
    )


def _conditions(atn: ATN, facts: Facts) -> tuple[tuple[int, str], ...]:
    snippets = {n: facts.meaning.snippets[code] for code, n in atn.conditions.items()}
    return tuple(
        (number, enclosed(snippet.respelled({}, frozenset()), snippet))
        for number, snippet in snippets.items()
    )


def _hoisted(tree: str, naming: ModuleNames) -> tuple[str, tuple[str, ...]]:
    """The runtime's trees without the classes that typed ones build on, and those."""
    needed = {member for t in naming.unions.values() for member in naming.members(t)}
    bases = []
    for name in ("Token", "Node"):
        if name in needed or (name == "Node" and naming.classes):
            tree, definition = runtime.without_class(tree, name)
            bases.append(definition)
    return tree, tuple(bases)


def _point_names(
    program: Program, atn: ATN, naming: ModuleNames
) -> dict[Lookahead | Prediction, str]:
    """A constant for each point of the ATN that a method starts from."""
    owners = {
        part: rule.name
        for rule in naming.facts.grammar.rules
        for part in walk_rule(rule, predicates=True)
    }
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


def _results(functions: tuple[Optimized, ...]) -> dict[str, types.Type]:
    return {optimized.function.name: optimized.result for optimized in functions}


def _parser_class(
    head: str,
    summary: str,
    optimized: tuple[Optimized, ...],
    around: Surroundings,
) -> ParserClass:
    return ParserClass(head, summary, tuple(plan_method(s, around) for s in optimized))


def _imports(
    pieces: list[runtime.Piece], naming: ModuleNames, overloads: bool
) -> tuple[str, tuple[str, ...]]:
    """The import block, and the lines that only type checkers run."""
    statements = [line for piece in pieces for line in piece.imports]
    statements += ["import typing"] if overloads else []
    statements += [i for block in naming.facts.meaning.preamble for i in block.imports]
    block = import_block(statements)
    lines = dict.fromkeys(line for piece in pieces for line in piece.checking)
    imports = [n for n in lines if re.match("import |from ", n)]
    present = imported(ast.parse(block))
    needed = import_block(n for n in imports if not imported(ast.parse(n)) <= present)
    child = f"_Child: typing.TypeAlias = {literals.string(naming.spell(types.CHILD))}"
    others = [line for line in lines if line not in imports]
    return block, (*needed.split("\n"), "", *others, child)


def _lookahead(program: Program) -> int:
    depths = (
        flow.depth_of(edge.ahead)
        for function in program.functions
        for point in flow.points(function.entry)
        if isinstance(point, flow.Switch)
        for edge in point.edges
    )
    return max(1, max(depths, default=1))


def _visits(facts: Facts, methods: dict[str, str]) -> str:
    kinds = {
        r.kind: methods.get(r.kind) or identifiers.identifier(r.kind)
        for r in facts.grammar.rules
    }
    pairs = (
        f"{literals.string(kind)}: {literals.string(name)}"
        for kind, name in kinds.items()
        if kind != name
    )
    return f"{{{', '.join(pairs)}}}"
