"""Faults in labels, actions and declared types."""

import builtins
import difflib
import sys
import typing
from collections.abc import Iterator

from llgen.grammar.codes import Code
from llgen.grammar.derivability import structure
from llgen.grammar.diagnostics import Diagnostic, error, warning
from llgen.grammar.model import (
    Alternative,
    Choice,
    Condition,
    Expression,
    Grammar,
    Label,
    Repeat,
    Rule,
    parts,
    walk,
)
from llgen.grammar.wording import quoted
from llgen.semantics.counting import ONE, count, top_level, under_label
from llgen.semantics.effects import Effects
from llgen.semantics.meaning import Meaning
from llgen.semantics.recipes import Product, conditions, label_name, label_uses
from llgen.semantics.snippets import Snippet


def check_meaning(
    grammar: Grammar, meaning: Meaning, provided: frozenset[str]
) -> list[Diagnostic]:
    """`provided` are the names that the generated module offers to a grammar's code."""
    known: frozenset[str] | None = provided.union(
        dir(builtins), *(block.names for block in meaning.preamble)
    )
    if len(meaning.preamble) < len(grammar.preamble) or any(
        block.has_star_import for block in meaning.preamble
    ):
        known = None
    found = list(meaning.diagnostics)
    for rule in grammar.rules:
        if rule.type and rule.type in meaning.snippets:
            found += _unknown_names(meaning.snippets[rule.type], None, known)
        for alternative in rule.alternatives:
            found += _label_faults(rule, alternative, meaning)
            found += _code_faults(alternative, meaning, known)
    found += _probing_faults(grammar, meaning.effects)
    return list(dict.fromkeys(found))


def _probing_faults(grammar: Grammar, effects: Effects) -> Iterator[Diagnostic]:
    """A predicate builds nothing and runs no action, so some conditions lack these."""
    inside = structure(grammar) if effects.probed else {}
    for predicate, inner in effects.probed.items():
        where = f"{quoted(predicate)} on line {predicate.span.line}"
        for condition in (each for each in inner if each.code in effects.labelled):
            yield error(
                Code.BAD_PREDICATE,
                f"{where} would have to run this code, but looking ahead sets no label",
                condition.span,
                "use self.peek(-1) for the last token, or look ahead for less",
            )
        for condition in effects.after_actions(grammar, inside, predicate.body):
            yield warning(
                Code.BAD_PREDICATE,
                f"{where} tests this condition, but runs none of the actions before it",
                condition.span,
                "look ahead for less, or leave the choice to %ordered",
            )


def _label_faults(
    rule: Rule, alternative: Alternative, meaning: Meaning
) -> Iterator[Diagnostic]:
    recipe = meaning.recipes[alternative]
    uses = label_uses(alternative)
    if alternative.action and alternative.alias:
        message = "an alternative takes an alias or an action, not both"
        yield error(Code.BAD_CODE, message, alternative.span)
    if rule.type and recipe.product in (Product.NODE, Product.NODE_OR_CHILD):
        yield error(
            Code.BAD_CODE,
            f"{rule.name} has a type, but this alternative has no value of its own",
            alternative.span,
            "give it an action: => { ... }",
        )
    codes = [*alternative.code, *(each.code for each in conditions(alternative))]
    snippets = [meaning.snippets.get(code) for code in codes]
    is_read = any(not s or s.free & set(map(label_name, uses)) for s in snippets)
    if uses and not (recipe.uses_labels or is_read):
        label = next(iter(uses.values()))[0]
        yield warning(
            Code.BAD_LABEL,
            f"the label {label.name} has no effect",
            label.span,
            "labels serve an action, => { ... } or %do { ... }, or a class, -> CapWords",
        )
        return
    for name, labels in uses.items():
        if label_name(name) != name and label_name(name) in uses:
            message = f"code cannot tell the labels {name} and {name}_ apart"
            yield error(Code.BAD_LABEL, message, labels[0].span, "rename one of them")
        for label in labels:
            if not under_label(label):
                message = f"the label {name} has no token or rule to take"
                yield error(Code.BAD_LABEL, message, label.span)
            for inner in walk(label.item):
                if isinstance(inner, Label):
                    message = f"the label {inner.name} stands inside the label {name}"
                    yield error(Code.BAD_LABEL, message, inner.span, "drop one of them")
        if not any(label.collects for label in labels) and _repeats(
            alternative, labels
        ):
            yield error(
                Code.BAD_LABEL,
                f"the label {name} can be set more than once",
                labels[-1].span,
                f"to collect the values in a list, write {name}+=",
            )


def _repeats(alternative: Alternative, labels: list[Label]) -> bool:
    return count(alternative.body, lambda part: ONE if part in labels else None)[1] > 1


def _code_faults(
    alternative: Alternative, meaning: Meaning, known: frozenset[str] | None
) -> Iterator[Diagnostic]:
    labels = {label_name(name) for name in label_uses(alternative)}
    known = known and known | {"self"}
    for action in filter(None, map(meaning.snippets.get, alternative.code)):
        yield from _unknown_names(action, labels, known)
        if "self" not in action.bound | labels and action.own - {"state"}:
            yield error(
                Code.BAD_CODE,
                "an action can use only self.state, since it may run some tokens later",
                action.span_of("self"),
                "label the item that it needs; only a condition, &{ ... }, can peek",
            )
    for part in walk(alternative.body, predicates=True):
        if isinstance(part, Condition) and part.code in meaning.snippets:
            yield from _unknown_names(meaning.snippets[part.code], labels, known)
    if not conditions(alternative):
        return
    recipe = meaning.recipes[alternative]
    ready = {s.name for s in recipe.labels if s.is_list or s.may_be_absent}
    leading = next(top_level(alternative.body))
    for condition, before in _conditions(alternative.body, set()):
        snippet = meaning.snippets.get(condition.code)
        if snippet is None:
            continue
        usable = before if condition is leading else before | ready
        for name in sorted(snippet.free & labels):
            if name in snippet.bound:
                message = f"a condition cannot assign to the label {name}"
            elif name not in map(label_name, usable):
                message = f"the label {name} has no value yet at this condition"
            else:
                continue
            yield error(Code.BAD_LABEL, message, snippet.span_of(name))


def _conditions(
    expression: Expression, assigned: set[str]
) -> Iterator[tuple[Condition, set[str]]]:
    """Each condition, with the labels that are surely set by then."""
    if isinstance(expression, Condition):
        yield expression, set(assigned)
    elif isinstance(expression, Choice | Repeat):
        outcomes = [set(assigned) for _ in parts(expression)]
        for part, outcome in zip(parts(expression), outcomes, strict=True):
            yield from _conditions(part, outcome)
        if isinstance(expression, Choice) or expression.least:
            assigned |= set.intersection(*outcomes)
    else:
        for part in parts(expression):
            yield from _conditions(part, assigned)
        if isinstance(expression, Label):
            assigned.add(expression.name)


def _unknown_names(
    snippet: Snippet, labels: set[str] | None, known: frozenset[str] | None
) -> Iterator[Diagnostic]:
    """A type has no `labels`."""
    if known is None:
        return
    known = known.union(labels or ())
    for name in sorted(snippet.free - snippet.bound - known):
        message = f"{name} is neither a label here nor defined in %python"
        help = f"label an item, as in {name}=item, or define {name} in %python {{ }}"
        if labels is None:
            message = f"the type {name} is not defined"
            help = f"define or import {name} in %python {{ }}"
        if name in sys.stdlib_module_names and f"{name}." in snippet.code.text:
            help = f"if you mean the module, add %python {{ import {name} }}"
        elif name in typing.__all__:
            help = f"add %python {{ from typing import {name} }}"
        elif close := difflib.get_close_matches(name, sorted(known), 1, 0.7):
            help = f"did you mean {close[0]}?"
        yield error(Code.BAD_LABEL, message, snippet.span_of(name), help)
