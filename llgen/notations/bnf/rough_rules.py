"""From the text of a BNF file to its rules, each as a list of pieces without comments.

How a piece is cut depends on the whole file: `[x]` is a class only if `x` is no rule, and
most borrowed forms need a grammar that quotes its literals. So the text is laid out twice.
"""

import re
from collections.abc import Sequence
from itertools import pairwise

from llgen.grammar.codes import Code
from llgen.grammar.diagnostics import GrammarError
from llgen.grammar.source import Source
from llgen.notations.bnf.comments import without_comments, without_terminators
from llgen.notations.bnf.layout import RoughRule, begins_line, lay_out
from llgen.notations.bnf.mixed.definers import Definers, survey
from llgen.notations.bnf.mixed.forms import Forms
from llgen.notations.bnf.mixed.item_labels import without_item_labels
from llgen.notations.bnf.mixed.long_names import with_long_names
from llgen.notations.bnf.stray_lines import without_sets, without_stray_lines
from llgen.notations.bnf.symbols import token_names
from llgen.notations.reading.faults import Faults
from llgen.notations.reading.syntax import Statement


def rough_rules(
    source: Source, faults: Faults, *, as_lecture: bool
) -> tuple[list[RoughRule], list[Statement], bool]:
    """The rules, the directives, and whether the grammar quotes its literals."""
    definers = survey(source.text)
    forms = _first_look(source, definers, as_lecture)
    rules, directives = lay_out(source, faults, definers, forms, headings=as_lecture)
    rules, quoting = without_comments(rules, faults, forms.mixed)
    if as_lecture and not quoting:
        rules = without_sets(rules, faults)
    if quoting or (as_lecture and "::=" in source.text):
        rules = without_stray_lines(rules, forms.names, faults, warn=quoting)
    if quoting or (as_lecture and _has_semicolons(rules, definers, faults)):
        rules = without_terminators(rules, faults)
    if quoting and as_lecture:
        rules = without_item_labels(rules, forms.names, faults)
    _warn_of_short_arrows(rules, faults)
    return with_long_names(rules), directives, quoting


def _has_semicolons(rules: list[RoughRule], definers: Definers, faults: Faults) -> bool:
    """Whether a last ";" ends its rule, in a grammar that quotes nothing.

    It does if many rules all have one. It may, if most have one and it stands nowhere else.
    """
    if any(rule.arrow.text in ("->", "→") for rule in rules):
        return False
    ends = [
        r.pieces[-1].span for r in rules if r.pieces and r.pieces[-1].span.text == ";"
    ]
    if len(ends) == len(rules) and (len(rules) > 3 or definers.main == ":"):
        return True
    inside = (piece.span.text for rule in rules for piece in rule.pieces[:-1])
    is_laid_out = any(begins_line(end.source.text, end.start) for end in ends)
    is_common = 2 * len(ends) > len(rules) > 3
    if ";" in inside or not (is_laid_out or is_common):
        return False
    message = (
        'a ";" at the end of a rule is read as a terminal, since some rules have none'
    )
    advice = "if it only ends the rule, end every rule with one; else quote it"
    faults.warning(Code.SYNTAX, message, ends[0], advice)
    return False


def _first_look(source: Source, definers: Definers, as_lecture: bool) -> Forms:
    plain = Forms(mixed=False, names=set(), has_classes=False, has_options=False)
    unheard = Faults()  # the second layout reports these
    try:
        rules, lines = lay_out(source, unheard, definers, plain, headings=as_lecture)
    except GrammarError:
        rules, lines = [], []
    rules, quoting = without_comments(rules, Faults(), False)
    heads = {rule.head.text for rule in rules}
    names = {*heads, *(head.strip("<>") for head in heads), *token_names(lines)}
    pairs = [pair for rule in rules for pair in pairwise(rule.pieces)]
    has_classes = any(piece.kind == "class" for r in rules for piece in r.pieces)
    has_options = any(
        one.span.text == "["
        and (other.kind in ("quoted", "angled") or other.span.text in names)
        for one, other in pairs
    )
    # Patterns are the only terminals of some grammars.
    mixed = quoting or bool(re.search(r"""= *#["'][\[\\]""", source.text))
    return Forms(mixed, names, has_classes, has_options)


def _warn_of_short_arrows(rules: Sequence[RoughRule], faults: Faults) -> None:
    """`::` in a file of `::=` has lost its equals sign, which may now be a symbol."""
    has_whole = any(rule.arrow.text == "::=" for rule in rules)
    for rule in (each for each in rules if has_whole and each.arrow.text == "::"):
        if rule.pieces and "=" in rule.pieces[0].span.text:
            message = f'the arrow is "::", and {rule.pieces[0].span.text} is a terminal'
            faults.warning(Code.SYNTAX, message, rule.arrow, 'write "::=" in one piece')
