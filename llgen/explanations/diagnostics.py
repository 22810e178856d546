"""Turns conflicts, resolved or not, into diagnostics: one for each cause."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from functools import cache

from llgen.analysis.choices import Conflict, is_ordered
from llgen.counterexamples.tree_pairs import flat_trees
from llgen.decisions.program import Program
from llgen.decisions.strategies.across_rules import is_directed
from llgen.explanations.diagnosis import (
    Ambiguities,
    Diagnosis,
    diagnose,
    proven_ambiguities,
    recursive_branches,
)
from llgen.explanations.grammar_view import GrammarView
from llgen.explanations.grouping import (
    ConflictGroup,
    code_of,
    group_conflicts,
    hidden_parts,
)
from llgen.explanations.messages import (
    Clash,
    clash_of,
    example_note,
    follow_note,
    headline,
    onward_notes,
    other_notes,
    recursion_headline,
    recursion_notes,
    span_of,
    tree_notes,
)
from llgen.explanations.never_taken import never_taken
from llgen.explanations.precedence_suggestions import (
    Advice,
    advise_on_operators,
    unused_level_notes,
)
from llgen.explanations.resolution_notes import (
    choice_key,
    greedy_warnings,
    resolution_notes,
)
from llgen.explanations.suggestions import (
    suggest_as_written,
    suggest_for_recursion,
    suggest_greedy,
    suggest_ordered,
    suggest_rewrite,
)
from llgen.explanations.summary import needs_summary, summary
from llgen.explanations.trials import Change, Decide, Trials
from llgen.explanations.unrun_conditions import unrun_conditions
from llgen.grammar.codes import Code
from llgen.grammar.diagnostics import Diagnostic, error
from llgen.grammar.model import END
from llgen.options import DEFAULT_LOOKAHEAD
from llgen.semantics.effects import Effects

WITHOUT_STRICT = "without --strict, llgen may resolve this by itself"
NOT_STRICT = "or leave out --strict, and "


class Explainer:
    """Writes the diagnostics for the choices of one grammar.

    `decide` gives the program of the same rules under other directives, to try a fix.
    """

    def __init__(self, view: GrammarView, decide: Decide, effects: Effects) -> None:
        self._view = view
        self._decide = decide
        self._effects = effects
        self._search = cache(self._search_ties)

    def is_ambiguous(self, ties: Sequence[Conflict]) -> bool:
        """Whether an input with two trees is found at a tie that is not `%ordered`."""
        return bool(self._search(tuple(ties), False).proven)

    def diagnostics(self, program: Program | None, *, notes: bool) -> list[Diagnostic]:
        """Errors for the conflicts that stand and, with `notes`, a line on each resolved one.

        Without a program, all conflicts of the grammar as written stand.
        """
        view, grammar = self._view, self._view.grammar
        standing = program.conflicts if program else view.as_written
        resolved = program.resolutions if program else ()
        found, told = self._errors(program)
        if program and program.ambiguous:
            found += map(_tolerated, self._errors(program.ambiguous)[0])
        for branch, warning in greedy_warnings(view, resolved):
            found.append(warning)
            told.add(branch.point)
        if program and not standing and (is_directed(grammar) or program.uses_levels):
            found += never_taken(view, program)
            ordered = [tie for tie in program.ties if is_ordered(grammar, tie.branches)]
            found += unrun_conditions(view, self._effects, ordered)
        if notes and not view.options.strict and needs_summary(view, resolved):
            found += summary(view, resolved)
        elif notes and not view.options.strict:
            found += resolution_notes(view, resolved, told, whole=not standing)
        return found

    def _search_ties(self, ties: tuple[Conflict, ...], has_errors: bool) -> Ambiguities:
        unordered = [t for t in ties if not is_ordered(self._view.grammar, t.branches)]
        # One error is a verdict, and a long chain of rules can have a thousand.
        return proven_ambiguities(
            self._view, unordered, lambda p: bool(p) or has_errors
        )

    def _errors(
        self, program: Program | None
    ) -> tuple[list[Diagnostic], set[Hashable]]:
        """An error for each cause, and the `choice_key` of each choice that they cover."""
        view = self._view
        standing = program.conflicts if program else view.as_written
        ties = program.ties if program else ()
        trials = Trials(view, self._decide, program)
        diagnoses = diagnose(view, group_conflicts(view, standing))
        proven, unsearched = self._search(ties, bool(standing))
        found = []
        told: set[Hashable] = set()
        for index, diagnosis in enumerate(diagnoses + proven):
            if cycle := diagnosis.group.cycle:
                found.append(_recursion(view, diagnosis, trials))
                told.update([cycle, *hidden_parts(view, cycle)])
            else:
                is_tie = index >= len(diagnoses)
                found.append(_choice(view, diagnosis, trials, is_tie))
            for group in (diagnosis.group, *diagnosis.related):
                pairs = (each.branches for each in group.conflicts)
                told.update(choice_key(view, branches) for branches in pairs)
                told.update(choice_key(view, site.branches) for site in group.sites)
        if unsearched:
            found.append(_unsearched(unsearched))
            pairs = (each.branches for group in unsearched for each in group.conflicts)
            told.update(choice_key(view, branches) for branches in pairs)
        return found, told


def _tolerated(ambiguity: Diagnostic) -> Diagnostic:
    note = (
        f"the parser is made as under -k {DEFAULT_LOOKAHEAD}, where your directives and"
        " predicates resolve this, but may refuse some sentences"
    )
    return replace(ambiguity, severity="warning", notes=(*ambiguity.notes, note))


def _unsearched(groups: Sequence[ConflictGroup]) -> Diagnostic:
    count = f"{len(groups):,} more choice{'s' * (len(groups) > 1)}"
    return error(
        Code.LIMIT,
        f"the search for input with two trees stops here, before {count}",
        span_of(groups[0].conflicts[0].branches[0]),
        "fix the other errors, and run llgen again",
    )


def _choice(
    view: GrammarView, diagnosis: Diagnosis, trials: Trials, is_tie: bool
) -> Diagnostic:
    example, conflict = diagnosis.example, diagnosis.group.conflicts[0]
    site = example.site if example else next(iter(diagnosis.group.sites), None)
    clash = Clash(Code.FIRST_FIRST, conflict.branches, conflict.tokens)
    if site:
        clash = clash_of(view, site, example)
    message, span = headline(view, clash, example), clash.span
    notes = []
    if example:
        notes.append(example_note(view, example))
        if example.ambiguous:
            notes += tree_notes(view, example)
        else:
            notes += onward_notes(view, diagnosis.deepest or example)
        if clash.code is Code.FIRST_FOLLOW:
            notes += follow_note(view, example)
    elif site:
        notes.append("working out an example would take too many steps")
    if diagnosis.is_proven and not diagnosis.ambiguous:
        notes.append("some input fits both to its end, so the grammar is ambiguous")
    notes += other_notes(view, diagnosis, site)
    if view.options.strict:
        fix = _strict_fix(view, diagnosis, clash, trials)
    else:
        fixes = _general_fixes(view, diagnosis, clash, trials, is_tie)
        advice = _operator_advice(view, clash)
        if advice:
            message, span = advice.message, advice.span
        elif view.ranked and diagnosis.ambiguous:
            notes += unused_level_notes(view, clash)
        if k := trials.larger_k(diagnosis):
            fixes = [f"{k} tokens of lookahead resolve this: pass -k {k}", *fixes]
        elif advice and advice.levels and (tried := _tried(advice, diagnosis, trials)):
            fixes = [tried]
        else:
            fixes += _greedy_fixes(view, diagnosis, clash, trials)
            rewrite = advice.fix if advice and not advice.levels else None
            fixes.append(rewrite or suggest_rewrite(view, diagnosis, clash))
        fix = "\nor ".join(fixes)
    sentence = example.shorter if example else None
    found = Diagnostic("error", clash.code, message, span, tuple(notes), fix, sentence)
    return replace(found, trees=flat_trees(example))


def _general_fixes(
    view: GrammarView, diagnosis: Diagnosis, clash: Clash, trials: Trials, is_tie: bool
) -> list[str]:
    """`%ordered` and no cap, as far as the conflict needs them."""
    if is_tie:
        return [suggest_ordered(view, diagnosis.conflicts, clash)]
    if view.options.k is None:
        return []
    remaining = trials.without_cap(diagnosis)
    if not remaining:
        return (
            []
            if remaining is None
            else ["leave out -k, to read as far ahead as this needs"]
        )
    conflicts = [conflict for each in remaining for conflict in each.conflicts]
    return [f"leave out -k and, {suggest_ordered(view, conflicts, clash)}"]


def _greedy_fixes(
    view: GrammarView, diagnosis: Diagnosis, clash: Clash, trials: Trials
) -> list[str]:
    tokens = tuple(_all_tokens(view, diagnosis) or clash.tokens)
    if clash.code is not Code.FIRST_FOLLOW or not diagnosis.ambiguous or END in tokens:
        return []
    caveat = trials.caveat(Change(greedy=tokens), diagnosis)
    if caveat is None:
        return []
    return [suggest_greedy(view, clash, diagnosis.example, tokens) + caveat]


def _tried(advice: Advice, diagnosis: Diagnosis, trials: Trials) -> str | None:
    """The advice with what it loses, or None if its levels are no fix."""
    if not advice.levels:
        return advice.fix
    caveat = trials.caveat(Change(levels=advice.levels), diagnosis)
    return None if caveat is None else advice.fix + caveat


def _operator_advice(view: GrammarView, clash: Clash) -> Advice | None:
    """For a clash between taking one more operator and ending the operand."""
    if clash.code is Code.FIRST_FOLLOW and clash.branches[0].resumed:
        return advise_on_operators(view, clash.branches[1].rule)
    return None


def _all_tokens(view: GrammarView, diagnosis: Diagnosis) -> list[str]:
    """The tokens on which the cause sets going on against stopping."""
    mask = 0
    for group in (diagnosis.group, *diagnosis.related):
        for site in group.sites:
            if site.distant or code_of(site) is Code.FIRST_FOLLOW:
                mask |= site.tokens
    return view.tokens(mask)


def _strict_fix(
    view: GrammarView, diagnosis: Diagnosis, clash: Clash, trials: Trials
) -> str:
    example = diagnosis.example
    if example is None or not example.ambiguous:
        return f"{suggest_as_written(view, clash)}\n{WITHOUT_STRICT}"
    if clash.code is Code.EMPTY_ALTERNATIVES:
        return suggest_as_written(view, clash)
    fix = "no ambiguous grammar is LL(1): rewrite it to give this input one tree"
    # With the common prefix factored out, this may be a dangling else.
    if clash.code is Code.FIRST_FIRST and (late := view.sites.find(clash.branches, ())):
        clash = clash_of(view, late)
    if clash.code is Code.FIRST_FOLLOW and END not in clash.tokens:
        caveat = trials.caveat(Change(greedy=clash.tokens), diagnosis)
        if caveat is not None:
            greedy = suggest_greedy(view, clash, example, clash.tokens)
            fix += f"\n{NOT_STRICT}{greedy}{caveat}"
    return fix


def _recursion(view: GrammarView, diagnosis: Diagnosis, trials: Trials) -> Diagnostic:
    example, group = diagnosis.example, diagnosis.group
    assert group.cycle is not None
    branch = recursive_branches(view, group)[0]
    notes = list(recursion_notes(view, group, branch))
    fix = suggest_for_recursion(view, group, branch)
    if example:
        notes.append(example_note(view, example))
    if example and example.ambiguous:
        notes += tree_notes(view, example)
        advice = advise_on_operators(view, branch.rule)
        if advice and (tried := _tried(advice, diagnosis, trials)):
            fix = tried
            if view.options.strict:
                fix = f"write a rule for each level of precedence\n{NOT_STRICT}{fix}"
    elif view.options.strict:
        fix += f"\n{WITHOUT_STRICT}"
    return Diagnostic(
        "error",
        Code.LEFT_RECURSION,
        recursion_headline(view, group.cycle, branch),
        span_of(branch),
        tuple(notes),
        fix,
        example.shorter if example else None,
        trees=flat_trees(example),
    )
