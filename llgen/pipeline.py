"""The stages from a grammar to its verdict, and on to the text of its parser."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

from llgen.analysis.choices import Conflict, is_ordered
from llgen.analysis.conflicts import ll1_conflicts
from llgen.analysis.sets import Sets, compute_sets
from llgen.codegen.methods.structure import estimated_lines
from llgen.codegen.module_names import ModuleNames
from llgen.collector import seldom_collecting
from llgen.decisions.program import Program, decide, is_directed
from llgen.grammar.budget import OverBudget
from llgen.grammar.codes import Code
from llgen.grammar.diagnostics import (
    Diagnostic,
    GrammarError,
    error,
    folded,
    has_errors,
)
from llgen.grammar.model import Grammar, TiePolicy
from llgen.lexing.lexicon import read_lexicon
from llgen.lexing.plan import Scanner
from llgen.lexing.samples import Sampler
from llgen.lexing.scanner import plan_scanner
from llgen.lowering.facts import Facts
from llgen.lowering.precedence import find_operators
from llgen.options import DEFAULT_LOOKAHEAD, Options, Progress, silently
from llgen.semantics.checks import check_meaning
from llgen.semantics.classes import node_classes
from llgen.semantics.meaning import find_meaning
from llgen.validation.rules import validate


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
    extras: tuple[str, ...]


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
    progress("analysing the rules and tokens")
    lexicon = read_lexicon(grammar)
    sets = compute_sets(grammar, lexicon.vocabulary.masks)
    scanner = plan_scanner(grammar, lexicon, sets)
    as_written = ll1_conflicts(grammar, sets)
    is_ll1 = not as_written
    faults = [*grammar.diagnostics, *validate(grammar), *scanner.diagnostics]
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
    if not has_errors(found):
        if options.strict and as_written:
            found += _explained(facts, as_written, None, options, notes, trials)
        else:
            try:
                program = decide(facts, options.k, estimated_lines, progress)
            except OverBudget:
                message = "this grammar would make too large a parser"
                help = "lower the repeat counts or -k, or split the largest rules"
                found.append(error(Code.LIMIT, message, grammar.rules[0].span, help))
    if program is not None and (notes or _needs_words(grammar, program)):
        verdict = _explained(facts, as_written, program, options, notes, trials)
        if has_errors(verdict) and (capped := _resolved_by_directives(facts, options)):
            found += [_tolerated(each) for each in verdict if each.severity == "error"]
            program = capped
            verdict = _explained(facts, as_written, program, options, notes, trials)
        found += verdict
    ok = program is not None and not program.conflicts and not has_errors(found)
    told = _in_order(found, grammar)
    report = Report(
        grammar.notation, is_ll1, ok, folded(told) if grammar.brief_reports else told
    )
    return Build(report, facts, scanner, program, options.extras)


@seldom_collecting()
def render(build: Build, header: str, *, formatted: bool = True) -> str:
    """`header` is whole comment lines. Raises GrammarError if the verdict is bad."""
    from llgen.codegen.module import plan_module
    from llgen.codegen.rendering import render_module

    if not build.report.ok or build.program is None:
        found = build.report.diagnostics
        raise GrammarError(each for each in found if each.severity != "note")
    naming = ModuleNames(build.facts, build.scanner.vocabulary, build.extras)
    plan = plan_module(build.program, build.facts, build.scanner, naming)
    return render_module(plan, header, formatted=formatted)


def _facts(grammar: Grammar, sets: Sets, sampler: Sampler) -> Facts:
    meaning = find_meaning(grammar)
    classes = node_classes(grammar, meaning)
    return Facts(
        grammar, sets, meaning, classes, find_operators(grammar, sets), sampler
    )


def _needs_words(grammar: Grammar, program: Program) -> bool:
    """A grammar with nothing to say need not load all that says it."""
    ties = (tie for tie in program.ties if not is_ordered(grammar, tie.branches))
    implied = grammar.implied_greedy and program.resolutions
    return bool(
        program.conflicts
        or any(ties)
        or implied
        or is_directed(grammar)
        or program.uses_levels
    )


def _resolved_by_directives(facts: Facts, options: Options) -> Program | None:
    """The program under the usual cap, if directives leave that no conflict.

    Under a cap, rules are written out in their callers, where a directive or predicate
    can resolve a choice that a prediction would only find ambiguous.
    """
    grammar = facts.grammar
    if options.k or not (
        is_directed(grammar) or grammar.implied_greedy or grammar.soft
    ):
        return None
    program = _decided_anew(facts, grammar, DEFAULT_LOOKAHEAD)
    return None if program is None or program.conflicts or program.ties else program


def _tolerated(ambiguity: Diagnostic) -> Diagnostic:
    note = (
        f"the parser is made as under -k {DEFAULT_LOOKAHEAD}, where your directives and"
        " predicates resolve this, but may refuse some sentences"
    )
    return replace(ambiguity, severity="warning", notes=(*ambiguity.notes, note))


def _explained(
    facts: Facts,
    as_written: Sequence[Conflict],
    program: Program | None,
    options: Options,
    notes: bool,
    trials: bool,
) -> list[Diagnostic]:
    from llgen.explanations.diagnostics import explain
    from llgen.explanations.grammar_view import GrammarView

    view = GrammarView(facts.grammar, facts.sets, as_written, options, facts.sampler)
    anew = partial(_decided_anew, facts) if trials else lambda *_: None
    return explain(view, program, anew, facts.meaning.effects, notes=notes)


def _decided_anew(facts: Facts, grammar: Grammar, k: int | None) -> Program | None:
    """The program of the same rules under other directives."""
    operators = find_operators(grammar, facts.sets)
    changed = replace(facts, grammar=grammar, operators=operators)
    try:
        return decide(changed, k, estimated_lines)
    except OverBudget:
        return None


def _in_order(found: list[Diagnostic], grammar: Grammar) -> tuple[Diagnostic, ...]:
    def place(diagnostic: Diagnostic) -> tuple[bool, str, int]:
        span = diagnostic.span
        return span.source is not grammar.source, span.source.name, span.start

    told = {(each.code, each.span) for each in found if each.severity != "note"}
    new = (d for d in found if d.severity != "note" or (d.code, d.span) not in told)
    return tuple(sorted(dict.fromkeys(new), key=place))
