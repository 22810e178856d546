"""The stages from a grammar to its verdict, and on to the text of its parser."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import TYPE_CHECKING

from llgen.analysis.choices import Conflict, is_ordered
from llgen.analysis.conflicts import ll1_conflicts
from llgen.analysis.sets import Sets, compute_sets
from llgen.codegen.methods.structure import estimated_lines
from llgen.codegen.module_names import ModuleNames
from llgen.collector import seldom_collecting
from llgen.decisions.program import Program, decide
from llgen.decisions.strategies.across_rules import is_directed
from llgen.grammar.codes import Code
from llgen.grammar.diagnostics import (
    Diagnostic,
    GrammarError,
    error,
    folded,
    has_errors,
)
from llgen.grammar.model import Grammar, TiePolicy
from llgen.lexing.lexicon import Lexicon, read_lexicon
from llgen.lexing.plan import Scanner
from llgen.lexing.samples import Sampler
from llgen.lexing.scanner import plan_scanner
from llgen.lowering.facts import Facts
from llgen.lowering.precedence import find_operators
from llgen.options import Options, Progress, silently
from llgen.semantics.checks import check_meaning
from llgen.semantics.classes import node_classes
from llgen.semantics.meaning import find_meaning
from llgen.validation.rules import validate

if TYPE_CHECKING:
    from llgen.explanations.diagnostics import Explainer


@dataclass(frozen=True)
class Report:
    """`ll1` is about the grammar as written; `ok` says that a parser can be generated."""

    notation: str
    ll1: bool
    ok: bool
    diagnostics: tuple[Diagnostic, ...]


@dataclass(frozen=True)
class Build:
    """A verdict and, if it is good, what a parser is made from."""

    report: Report
    facts: Facts
    scanner: Scanner
    program: Program | None
    options: Options


@seldom_collecting()
def build(
    grammar: Grammar,
    options: Options,
    *,
    notes: bool = True,
    trials: bool = True,
    progress: Progress = silently,
) -> Build:
    """Without `notes`, the report leaves out the conflicts that were resolved.

    Without `trials`, it leaves out the fixes that would have to be tried first.
    """
    built = _build(grammar, options, notes, trials, progress)
    found = built.report.diagnostics
    if not trials or not any(_asks_for_tokens(each, notes) for each in found):
        return built
    from llgen.explanations.missing_lines import with_tried_lines

    def check(changed: Grammar) -> Sequence[Diagnostic]:
        return _build(changed, options, notes, trials, progress).report.diagnostics

    told = _in_order(with_tried_lines(grammar, found, _token_faults, check), grammar)
    return replace(built, report=replace(built.report, diagnostics=told))


def _asks_for_tokens(diagnostic: Diagnostic, notes: bool) -> bool:
    is_shown = notes or diagnostic.severity != "note"
    return is_shown and any(not a.startswith("%start") for a in diagnostic.additions)


def _token_faults(grammar: Grammar) -> list[Diagnostic]:
    return _analysed(grammar)[-1]


def _analysed(grammar: Grammar) -> tuple[Lexicon, Sets, Scanner, list[Diagnostic]]:
    """The first stages, and the faults that show before any choice is decided."""
    lexicon = read_lexicon(grammar)
    sets = compute_sets(grammar, lexicon.vocabulary.masks)
    scanner = plan_scanner(grammar, lexicon, sets)
    faults = [*grammar.diagnostics, *grammar.assumptions, *validate(grammar)]
    return lexicon, sets, scanner, [*faults, *scanner.diagnostics]


def _build(
    grammar: Grammar, options: Options, notes: bool, trials: bool, progress: Progress
) -> Build:
    progress("analysing the rules and tokens")
    lexicon, sets, scanner, faults = _analysed(grammar)
    as_written = ll1_conflicts(grammar, sets)
    is_ll1 = not as_written
    if grammar.tie_policy is TiePolicy.LALR and not options.strict:
        from llgen.lalr.resolution import Written, as_lark_parses

        grammar, scanner, faults = as_lark_parses(
            Written(grammar, sets, as_written, scanner, lexicon), faults
        )
        sets = compute_sets(grammar, lexicon.vocabulary.masks)
        as_written = ll1_conflicts(grammar, sets)
    sampler = lexicon.sampler
    del lexicon  # its automata can be as large as all that is yet to be made
    facts = _facts(grammar, sets, sampler)
    naming = ModuleNames(facts, scanner.vocabulary, options.extras)
    found = [
        *faults,
        *check_meaning(grammar, facts.meaning, naming.offered),
        *naming.faults(),
        *(fault for each in facts.operators.values() for fault in each.diagnostics),
    ]
    program = None
    # An undefined name counts as a terminal, so that it hides no conflict.
    if not has_errors(d for d in found if d.code is not Code.UNDEFINED or d.additions):
        explainer = cache(partial(_explainer, facts, as_written, options, trials))
        if options.strict and as_written:
            found += explainer().diagnostics(None, notes=notes)
        else:

            def is_ambiguous(ties: Sequence[Conflict]) -> bool:
                return _any_unordered(grammar, ties) and explainer().is_ambiguous(ties)

            program = decide(facts, options.k, estimated_lines, is_ambiguous, progress)
            if program is None:
                message = "this grammar would make too large a parser"
                help = "lower the repeat counts or -k, or split the largest rules"
                found.append(error(Code.LIMIT, message, grammar.rules[0].span, help))
            elif notes or _needs_diagnostics(grammar, program):
                found += explainer().diagnostics(program, notes=notes)
    ok = program is not None and not program.conflicts and not has_errors(found)
    told = _in_order(found, grammar)
    report = Report(
        grammar.notation, is_ll1, ok, folded(told) if grammar.brief_reports else told
    )
    return Build(report, facts, scanner, program, options)


def render(build: Build, header: str, *, formatted: bool = True) -> str:
    """`header` is whole comment lines. Raises GrammarError if the verdict is bad."""
    from llgen.codegen.module import plan_module
    from llgen.codegen.rendering import render_module

    if not build.report.ok or build.program is None:
        found = build.report.diagnostics
        raise GrammarError(each for each in found if each.severity != "note")
    facts, scanner, options = build.facts, build.scanner, build.options
    naming = ModuleNames(facts, scanner.vocabulary, options.extras)
    # Two stages, so that the optimized graphs, which have cycles, are freed in between.
    with seldom_collecting():
        plan = plan_module(build.program, facts, scanner, naming, options.runtime)
    with seldom_collecting():
        return render_module(plan, header, formatted=formatted)


def _facts(grammar: Grammar, sets: Sets, sampler: Sampler) -> Facts:
    meaning = find_meaning(grammar)
    classes = node_classes(grammar, meaning)
    return Facts(
        grammar, sets, meaning, classes, find_operators(grammar, sets), sampler
    )


def _any_unordered(grammar: Grammar, ties: Sequence[Conflict]) -> bool:
    return not all(is_ordered(grammar, tie.branches) for tie in ties)


def _needs_diagnostics(grammar: Grammar, program: Program) -> bool:
    """Whether there can be an error or warning. If not, `explanations` is not imported."""
    return bool(
        program.conflicts
        or program.ambiguous
        or _any_unordered(grammar, program.ties)
        or (grammar.implied_greedy and program.resolutions)
        or is_directed(grammar)
        or program.uses_levels
    )


def _explainer(
    facts: Facts, as_written: Sequence[Conflict], options: Options, trials: bool
) -> "Explainer":
    from llgen.explanations.diagnostics import Explainer
    from llgen.explanations.grammar_view import GrammarView

    def with_other_directives(grammar: Grammar, k: int | None) -> Program | None:
        operators = find_operators(grammar, facts.sets)
        changed = replace(facts, grammar=grammar, operators=operators)
        return decide(changed, k, estimated_lines) if trials else None

    view = GrammarView(facts.grammar, facts.sets, as_written, options, facts.sampler)
    return Explainer(view, with_other_directives, facts.meaning.effects)


def _in_order(found: list[Diagnostic], grammar: Grammar) -> tuple[Diagnostic, ...]:
    def place(diagnostic: Diagnostic) -> tuple[bool, str, int]:
        span = diagnostic.span
        return span.source is not grammar.source, span.source.name, span.start

    told = {(each.code, each.span) for each in found if each.severity != "note"}
    new = (d for d in found if d.severity != "note" or (d.code, d.span) not in told)
    return tuple(sorted(dict.fromkeys(new), key=place))
