"""What llgen resolved in a large grammar that was never meant to be LL(1), in a few lines."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from llgen.analysis.choices import Resolution, Technique
from llgen.explanations.grammar_view import GrammarView
from llgen.grammar.codes import Code
from llgen.grammar.diagnostics import Diagnostic
from llgen.grammar.model import Rule
from llgen.grammar.wording import listed

_MOST_CHOICES = 20  # that get a note each
_RECURSIVE = "are left-recursive; resolved by"
_UNDECIDED = "have choices that one token does not decide; resolved by"
_OUTCOMES = {
    Technique.LOOP: f"{_RECURSIVE} a loop",
    Technique.PRECEDENCE: f"{_RECURSIVE} the order of their alternatives",
    Technique.FACTORING: f"{_UNDECIDED} factoring",
    Technique.LOOKAHEAD: f"{_UNDECIDED} a few tokens of lookahead",
    Technique.GOING_ON: f"{_UNDECIDED} going on",
    Technique.PREDICATE: f"{_UNDECIDED} a predicate",
    Technique.PREDICTION: f"{_UNDECIDED} prediction at run time",
}
_ALIKE = {Technique.ORDER: Technique.PREDICTION, Technique.CONTEXT: Technique.LOOKAHEAD}


def needs_summary(view: GrammarView, resolved: Sequence[Resolution]) -> bool:
    found = {each.branches[0].point for each in view.as_written}
    found |= {each.branches[0].point for each in resolved}
    return view.grammar.brief_reports and len(found) > _MOST_CHOICES


def summary(view: GrammarView, resolved: Sequence[Resolution]) -> Iterator[Diagnostic]:
    """A note for each technique, at the first rule that needs it."""
    needing: dict[Technique, set[Rule]] = defaultdict(set)
    for each in resolved:
        needing[_ALIKE.get(each.technique, each.technique)].add(each.branches[0].rule)
    for technique, outcome in _OUTCOMES.items():
        if rules := [r for r in view.grammar.rules if r in needing[technique]]:
            if len(rules) == 1:
                outcome = outcome.replace("are", "is", 1).replace("have", "has", 1)
                outcome = outcome.replace("their", "its")
            is_recursion = technique in (Technique.LOOP, Technique.PRECEDENCE)
            code = Code.LEFT_RECURSION if is_recursion else Code.FIRST_FIRST
            message = f"{listed(map(view.name, rules))} {outcome}"
            yield Diagnostic("note", code, message, rules[0].span)
