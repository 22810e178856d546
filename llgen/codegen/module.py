"""The plan of a whole module: everything that the templates lay out."""

from dataclasses import dataclass, replace

from llgen.codegen import identifiers, shared_runtime
from llgen.codegen.atn import make_atn
from llgen.codegen.classes import ClassPlan, plan_class
from llgen.codegen.methods.expressions import Helper
from llgen.codegen.methods.plan import Method
from llgen.codegen.methods.writer import Surroundings, plan_method
from llgen.codegen.module_names import ModuleNames, method_names
from llgen.codegen.renaming import Renaming
from llgen.codegen.scanner import ScannerSection
from llgen.codegen.set_definitions import definitions
from llgen.codegen.tables import TablesPlan, plan_tables, point_names
from llgen.decisions.program import Program
from llgen.lexing.plan import Scanner
from llgen.lowering.facts import Facts
from llgen.optimization.passes import Optimized, optimize
from llgen.semantics import types
from llgen.semantics.blocks import eager_names
from llgen.semantics.versions import PythonNeed


@dataclass(frozen=True, slots=True)
class Start:
    name: str
    method: str
    outline_method: str
    type: str


@dataclass(frozen=True, slots=True)
class SharedRuntime:
    module: str  # as the parser imports it
    version: str


@dataclass(frozen=True)
class ModulePlan:
    """The parts of a module, most of them in the order in which they stand."""

    needs: PythonNeed | None  # if Python 3.9 will not do
    code_imports: tuple[str, ...]  # those of the grammar's own code
    child: str  # the type of a node's children
    methods: tuple[Method, ...]
    classes: tuple[ClassPlan, ...]
    unions: dict[str, list[str]]
    preamble: tuple[str, ...]
    preamble_is_late: bool  # whether it uses the module as it is imported
    helpers: tuple[Helper, ...]
    exports: tuple[str, ...]
    starts: tuple[Start, ...]
    result: str
    recovered: str
    overloads: bool
    max_steps: str
    guided: bool  # whether conditions have a say in scanning
    reruns: bool  # whether they may see what actions do to the state
    only_changes_state: bool  # whether the actions do nothing else
    extras: tuple[str, ...]
    shared: SharedRuntime | None
    outline: tuple[Method, ...]
    spellings: dict[str, str]  # of the kinds that differ in a visitor's methods
    tables: TablesPlan
    scanner: ScannerSection
    renaming: Renaming  # of the private names, in the templates too


def plan_module(
    program: Program,
    facts: Facts,
    scanner: Scanner,
    naming: ModuleNames,
    shared: str | None = None,
) -> ModulePlan:
    """`shared` is the module to import the runtime from; without it, that is included."""
    grammar, meaning, effects = facts.grammar, facts.meaning, facts.meaning.effects
    guided = scanner.contextual and not effects.labelled.issuperset(effects.conditions)
    reruns = any(meaning.snippets[code].own - {"peek"} for code in effects.changeable)
    passed = optimize(program.functions, facts, scanner.vocabulary.names, guided=guided)
    atn = make_atn(
        program, facts, tests_ahead=guided or any(e.tests_ahead for e in naming.extras)
    )
    names = method_names([function.name for function in program.functions])
    calls = {function: f"parse_{name}" for function, name in names.items()}
    points = point_names(program, atn, naming)
    around = Surroundings(
        naming, program.rules, calls, _results(passed.parser), points, bool(atn.choices)
    )
    methods = tuple(plan_method(each, around) for each in passed.parser)
    if passed.outline and passed.stands_alone:
        calls = {function: f"outline_{name}" for function, name in names.items()}
    results = {**around.results, **_results(passed.outline or ())}
    other = replace(around, methods=calls, results=results)
    outline = tuple(plan_method(each, other) for each in passed.outline or ())
    section = ScannerSection(scanner, naming.constants, bool(naming.extras))
    result = types.NEVER.union(*map(meaning.result, grammar.starts))
    starts = tuple(
        Start(s, around.methods[s], other.methods[s], naming.spell(meaning.result(s)))
        for s in grammar.starts
    )
    return ModulePlan(
        needs=_needs(meaning.needs, scanner),
        code_imports=tuple(i for block in meaning.preamble for i in block.imports),
        child=naming.spell(types.CHILD),
        methods=methods,
        classes=tuple(plan_class(each, naming) for each in facts.classes.values()),
        unions={
            name: [*others, *naming.members(members)]
            for name, (others, members) in definitions(naming.unions, least=2).items()
        },
        preamble=tuple(block.body for block in meaning.preamble if block.body),
        preamble_is_late=not eager_names(meaning.preamble).isdisjoint(naming.offered),
        helpers=tuple(around.helpers.values()),
        exports=tuple(sorted(naming.offered, key=identifiers.isort_order)),
        starts=starts,
        result=naming.spell(result),
        recovered=naming.spell(result | types.NODE),
        overloads=len({start.type for start in starts}) > 1,
        max_steps=f"{grammar.max_steps:_}",
        guided=guided,
        reruns=reruns,
        only_changes_state=_only_changes_state(facts),
        extras=naming.extra_names,
        shared=SharedRuntime(shared, shared_runtime.version()) if shared else None,
        outline=outline,
        spellings=_spellings(facts, names),
        tables=plan_tables(program, scanner, naming, atn, points, passed.frames),
        scanner=section,
        renaming=naming.renaming,
    )


def _needs(code: PythonNeed | None, scanner: Scanner) -> PythonNeed | None:
    """The later of the Pythons that the grammar's code and its patterns need."""
    if not scanner.atomic_tokens or (code and code.version >= (3, 11)):
        return code
    reason = "an atomic group or a possessive loop"
    return PythonNeed((3, 11), reason, code.syntax if code else None)


def _only_changes_state(facts: Facts) -> bool:
    """Whether each action is a `%do` on `self.state`."""
    snippets = facts.meaning.snippets
    return all(
        not each.action and (not each.effect or snippets[each.effect].own)
        for rule in facts.grammar.rules
        for each in rule.alternatives
    )


def _results(functions: tuple[Optimized, ...]) -> dict[str, types.Type]:
    return {optimized.function.name: optimized.result for optimized in functions}


def _spellings(facts: Facts, methods: dict[str, str]) -> dict[str, str]:
    kinds = (rule.kind for rule in facts.grammar.rules)
    names = {kind: methods.get(kind) or identifiers.identifier(kind) for kind in kinds}
    return {kind: name for kind, name in names.items() if kind != name}
