"""Turns conflicts, settled or not, into diagnostics: one for each cause."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import cache

from llgen.analysis.causes import RECURSIVE, causes_of, hidden_parts
from llgen.analysis.describing import (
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
from llgen.analysis.evidence import Case, investigate, recursive_ways
from llgen.analysis.findings import Conflict, Settlement, Way
from llgen.analysis.forks import is_climbing
from llgen.analysis.mends import (
    WITHOUT_STRICT,
    mend_as_written,
    mend_choice,
    mend_recursion,
)
from llgen.analysis.operators import mend_operators, operators_of, unranked
from llgen.analysis.sets import Sets
from llgen.analysis.settling import choice_key, greedy_warnings, settled_notes
from llgen.analysis.subject import Subject
from llgen.grammar.codes import Code
from llgen.grammar.diagnostics import Diagnostic
from llgen.grammar.model import Grammar
from llgen.grammar.wording import terminals
from llgen.options import Options

Enough = Callable[[], Mapping[Way, int]]


def explain(
    grammar: Grammar,
    sets: Sets,
    as_written: Sequence[Conflict],
    standing: Sequence[Conflict],
    settled: Sequence[Settlement],
    options: Options,
    enough: Enough | None = None,
    *,
    notes: bool = True,
) -> list[Diagnostic]:
    """Errors for what stands and, with `notes`, a line on what was settled.

    `enough` says which -k would settle the conflicts that begin with a way. It is
    costly, and is called only if some conflict has not proved ambiguous.
    """
    notes = notes and not options.strict and bool(as_written or settled)
    if not (standing or notes or (settled and grammar.implied_greedy)):
        return []
    subject = Subject(grammar, sets, as_written, options)
    retry = cache(enough) if enough and not options.strict else dict
    found = []
    told: set[Hashable] = set()
    for case in investigate(subject, causes_of(subject, standing)):
        if case.cause.knot:
            found.append(_recursion(subject, case, retry))
            told.update([case.cause.knot, *hidden_parts(subject, case.cause.knot)])
        else:
            found.append(_choice(subject, case, retry))
        for cause in (case.cause, *case.echoes):
            pairs = [each.ways for each in cause.conflicts] + [
                f.ways for f in cause.forks
            ]
            told.update(choice_key(subject, ways) for ways in pairs)
    for way, warning in greedy_warnings(subject, settled):
        found.append(warning)
        told.add(way.point)
    if notes:
        found += settled_notes(subject, settled, told, whole=not standing)
    return sorted(found, key=lambda d: (d.span.source.name, d.span.start))


def _larger_k(case: Case, enough: Enough) -> str | None:
    if case.example and case.example.ambiguous:
        return None
    conflicts = [c for cause in (case.cause, *case.echoes) for c in cause.conflicts]
    if any(conflict.obstacle in RECURSIVE for conflict in conflicts):
        return None
    needs = [max(enough().get(way, 0) for way in c.ways) for c in conflicts]
    k = max(needs)
    return f"{k} tokens of lookahead settle this: pass -k {k}" if all(needs) else None


def _choice(subject: Subject, case: Case, enough: Enough) -> Diagnostic:
    example, cause = case.example, case.cause
    fork = example.fork if example else next(iter(cause.forks), None)
    if fork:
        clash = clash_of(subject, fork, example)
    else:
        clash = Clash(
            Code.FIRST_FIRST, cause.conflicts[0].ways, cause.conflicts[0].tokens
        )
    message = headline(subject, clash, example)
    notes = []
    ambiguous = example is not None and example.ambiguous
    if example:
        notes.append(example_note(subject, example))
        if ambiguous:
            notes += tree_notes(subject, example)
        else:
            notes += onward_notes(subject, case.onward or example)
        if clash.code is Code.FIRST_FOLLOW:
            notes += follow_note(subject, example)
    notes += other_notes(subject, case, fork)
    mask = 0
    for other in (f for each in (cause, *case.echoes) for f in each.forks):
        mask |= other.tokens
    tokens = subject.tokens(mask) or clash.tokens
    mend = _larger_k(case, enough)
    if (
        not mend
        and any(map(is_climbing, clash.ways))
        and clash.code is Code.FIRST_FOLLOW
    ):
        operators = operators_of(subject, clash.ways[1].rule)
        if not case.echoes and (mend := mend_operators(subject, operators)):
            signs = unranked(subject, operators)
            if signs:
                rule = subject.name(clash.ways[1].rule)
                message = f"in {rule}, nothing says how {terminals(signs)} group{'s' * (len(signs) == 1)}"
    if subject.options.strict:
        mend = mend_as_written(subject, clash)
        if ambiguous and clash.code is not Code.EMPTY_ALTERNATIVES and example:
            mend = (
                "no ambiguous grammar is LL(1): rewrite it to give this input one tree"
            )
            if clash.code is Code.FIRST_FOLLOW:
                mend += f"\nor leave out --strict; then, {mend_choice(subject, clash, example, tokens)}"
        elif not ambiguous:
            mend += f"\n{WITHOUT_STRICT}"
    mend = mend or mend_choice(
        subject, clash, example if ambiguous else case.onward or example, tokens
    )
    sentence = example.shorter if example else None
    return Diagnostic(
        "error", clash.code, message, clash.span, tuple(notes), mend, sentence
    )


def _recursion(subject: Subject, case: Case, enough: Enough) -> Diagnostic:
    example, cause = case.example, case.cause
    assert cause.knot is not None
    way = recursive_ways(subject, cause)[0]
    notes = list(recursion_notes(subject, cause, way))
    mend = _larger_k(case, enough) or mend_recursion(subject, cause, way)
    if example:
        notes.append(example_note(subject, example))
    if example and example.ambiguous:
        notes += tree_notes(subject, example)
        if cause.knot.hiders:
            mend = "let only one round of the recursion take the part that can be empty, or make that part compulsory"
        elif levels := mend_operators(subject, operators_of(subject, way.rule)):
            mend = f"write one rule for each level of precedence\nor leave out --strict; then, {levels}"
    elif subject.options.strict:
        mend += f"\n{WITHOUT_STRICT}"
    return Diagnostic(
        "error",
        Code.LEFT_RECURSION,
        recursion_headline(subject, cause.knot, way),
        span_of(way),
        tuple(notes),
        mend,
        example.shorter if example else None,
    )
