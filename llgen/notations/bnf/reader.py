"""The reader of BNF, as textbooks and specifications write it."""

import re
from collections.abc import Iterator, Sequence, Set
from dataclasses import dataclass, replace
from itertools import pairwise

from llgen.grammar.codes import Code
from llgen.grammar.model import END
from llgen.grammar.source import Source, Span
from llgen.notations.bnf import sql
from llgen.notations.bnf.empty_strings import with_empty_strings
from llgen.notations.bnf.end_markers import END_MARKERS, with_end_markers
from llgen.notations.bnf.joined.stretches import (
    in_letters,
    in_stretches,
    in_symbols,
)
from llgen.notations.bnf.labels import without_labels
from llgen.notations.bnf.latex import Printed, as_printed
from llgen.notations.bnf.layout import SPLITTING, RoughRule
from llgen.notations.bnf.lookalikes import warn_of_lookalikes
from llgen.notations.bnf.mixed.operators import with_borrowed_operators
from llgen.notations.bnf.operator_lines import (
    guess_operators,
    warn_of_operators,
    with_operators,
    without_operator_lines,
)
from llgen.notations.bnf.punctuation import (
    one_rule_each,
    with_slashes_as_bars,
    without_punctuation,
)
from llgen.notations.bnf.repetition import with_repetition
from llgen.notations.bnf.rough_rules import rough_rules
from llgen.notations.bnf.rows import (
    OPERATORS,
    Row,
    is_bare,
)
from llgen.notations.bnf.stray_lines import warn_of_continuations
from llgen.notations.bnf.symbols import (
    Symbols,
    bare_heads,
    spelled,
    token_names,
)
from llgen.notations.reading.faults import Faults
from llgen.notations.reading.lexemes import BLANK, Lexeme
from llgen.notations.reading.metaparser import parse_statement
from llgen.notations.reading.partial import complete
from llgen.notations.reading.prose import prose_after
from llgen.notations.reading.syntax import (
    Definition,
    Directive,
    Draft,
    Mode,
    Statement,
)


@dataclass(frozen=True)
class _Conventions:
    """What a file's directives and quotes say of all its rules."""

    tokens: Set[str]  # the names on %token and %import lines
    quoting: bool  # some literal has quotes
    splitting: str | None  # %letters or %words
    operators: Set[str] | None  # the signs on %operators lines, if there is such a line

    @property
    def as_lecture(self) -> bool:
        """`%words` asks for symbols just as they are spaced, and none of a lecture's habits."""
        return self.splitting != "%words"


def read(source: Source) -> Draft:
    faults = Faults()
    splitting = _splitting(source, faults)
    if not splitting and sql.is_sql(source.text):
        return sql.read(source)
    printed = as_printed(source.text, only_latex=splitting == "%words")
    _refuse_unknown_commands(source, printed, faults)
    shown = source if printed.text == source.text else Source(source.name, printed.text)
    rough, directives, quoting = rough_rules(
        shown, faults, as_lecture=splitting != "%words"
    )
    directives, operators = without_operator_lines(directives, faults)
    tokens = token_names(directives)
    conventions = _Conventions(tokens, quoting, splitting, operators)

    rules = spaced = _as_spaced(rough, conventions)
    if rough and conventions.as_lecture:
        rules = _as_taught(rough, directives, printed.words, conventions, faults)
    symbols = Symbols(rules, tokens, faults, quoting=quoting, ebnf=operators is None)
    rows = [symbols.lexemes(rule) for rule in rules]
    with_end_markers(rows, directives, quoting, faults)
    has_guessed = _interpret_bare_symbols(rows, conventions, faults)
    warn_of_lookalikes(rows, _bare_terminals(rows, tokens), faults)

    is_changed = has_guessed or shown is not source or _spans(rules) != _spans(spaced)
    as_read = tuple(map(_as_read, rows)) if is_changed else ()
    statements = (*map(symbols.renamed, directives), *_parsed(rows, as_read, faults))
    draft = Draft(source, statements, faults.diagnostics, as_read)
    return complete(draft, "bnf", (row[0].value for row in rows))


def _splitting(source: Source, faults: Faults) -> str | None:
    """`%letters`, `%words` or neither."""
    lines = re.finditer(rf"^{BLANK}*+({SPLITTING})", source.text, re.MULTILINE)
    found = {line[1]: Span(source, *line.span(1)) for line in lines}
    if len(found) > 1:
        message = "%letters and %words contradict each other"
        faults.stop(Code.BAD_DIRECTIVE, message, [*found.values()][1], "keep one")
    return next(iter(found), None)


def _refuse_unknown_commands(source: Source, printed: Printed, faults: Faults) -> None:
    for command in dict.fromkeys(printed.unknown):
        start = max(source.text.find(command), 0)
        span = Span(source, start, start + len(command))
        message = f"llgen does not know the LaTeX command {command}"
        faults.error(Code.SYNTAX, message, span, "write what it prints, or take it out")
    faults.stop_on_errors()


def _operands(directives: list[Statement], rules: list[RoughRule]) -> set[str]:
    """What a directive names is one symbol."""
    lists = (each.operands for each in directives if isinstance(each, Directive))
    pairs = (pair for rule in rules for pair in pairwise(rule.pieces))
    named = {each.text for operands in lists for each in operands}
    return named | {after.span.text for mark, after in pairs if mark.kind == "prec"}


def _as_spaced(rules: list[RoughRule], conventions: _Conventions) -> list[RoughRule]:
    """With one piece for whatever has no space, bracket or whole name in it."""
    heads = bare_heads(rules)

    def is_name(text: str) -> bool:
        return text in conventions.tokens or spelled(text) in heads

    return [
        replace(
            rule, pieces=list(in_stretches(rule.pieces, is_name, conventions.quoting))
        )
        for rule in rules
    ]


def _as_taught(
    rules: list[RoughRule],
    directives: list[Statement],
    words: Set[str],
    conventions: _Conventions,
    faults: Faults,
) -> list[RoughRule]:
    """With a piece for each symbol, and without the labels and punctuation of prose.

    `words` are those that LaTeX sets as one symbol.
    """
    tokens, quoting = conventions.tokens, conventions.quoting
    rules = one_rule_each(rules)
    rules = without_labels(rules, tokens | bare_heads(rules), quoting, faults)
    rules = _as_spaced(rules, conventions)
    fixed = tokens | words | {END} | _operands(directives, rules)
    if conventions.splitting == "%letters":
        rules, joined = in_letters(rules, fixed, faults), True
    else:
        rules, joined = in_symbols(rules, fixed, faults)
    if quoting:
        return rules
    rules = without_punctuation(rules, joined, faults)
    warn_of_continuations(rules, joined, faults)
    return with_slashes_as_bars(rules, joined, faults)


def _interpret_bare_symbols(
    rows: list[Row], conventions: _Conventions, faults: Faults
) -> bool:
    """Makes operators and empty strings of the bare symbols that stand for those.

    Returns whether it did so with neither a quote nor a directive to go by.
    """
    bare = _bare_terminals(rows, conventions.tokens)
    with_empty_strings(rows, bare, faults, guess=conventions.as_lecture)
    if conventions.quoting:
        with_borrowed_operators(rows, bare, faults)
        if conventions.operators is None:
            warn_of_operators(rows, _bare_terminals(rows, conventions.tokens), faults)
        else:
            with_operators(rows, conventions.operators)
        return False
    if conventions.operators is None:
        guess_operators(rows, bare, faults, as_lecture=conventions.as_lecture)
    else:
        with_operators(rows, conventions.operators)
    if conventions.as_lecture:
        with_repetition(rows, bare, faults)
    is_changed = _bare_terminals(rows, conventions.tokens) != bare
    return is_changed and conventions.operators is None


def _parsed(
    rows: list[Row], as_read: Sequence[str], faults: Faults
) -> Iterator[Definition]:
    for index, row in enumerate(rows):
        for rule in parse_statement("bnf", row, faults, _hint):
            assert isinstance(rule, Definition)
            text = as_read[index] if as_read else rule.text
            prose = prose_after(row[1].span) if len(row) == 2 else None
            yield replace(rule, mode=Mode.REPEAT, text=text, prose=prose)


def _spans(rules: list[RoughRule]) -> list[tuple[bool, Span]]:
    return [
        (piece.kind == "bar", piece.span) for rule in rules for piece in rule.pieces
    ]


def _bare_terminals(rows: list[Row], tokens: Set[str]) -> set[Lexeme]:
    bare = (lexeme for row in rows for lexeme in row if is_bare(lexeme))
    return {lexeme for lexeme in bare if lexeme.span.text not in tokens}


def _as_read(row: Row) -> str:
    """The rule with a space between its symbols."""
    text = row[0].span.text
    for lexeme in row[1:]:
        word = "|" if lexeme.kind == "|" else " ".join(lexeme.span.text.split("\n"))
        if lexeme.kind == "EMPTY" and word not in END_MARKERS:
            word = "ε"
        elif lexeme.kind == "DEFINE" and not word.isprintable():
            word = "→"
        text += word if lexeme.kind in ("*", "+", "?", "COUNT") else f" {word}"
    return text


def _hint(lexemes: Sequence[Lexeme], index: int) -> str | None:
    if index == len(lexemes) or lexemes[index].kind in OPERATORS:
        return (
            "this grammar quotes its literals, so ( ) [ ] { } * + ? are operators;"
            " quote any that is a terminal"
        )
    return "%prec and its name come last in their alternative"
