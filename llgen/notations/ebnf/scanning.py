"""What the readers of ISO, Wirth, W3C and pgen share: scanning, and cutting into rules."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, replace
from functools import cached_property

from llgen.grammar.codes import Code
from llgen.grammar.model import END
from llgen.grammar.source import Source, Span
from llgen.notations.ebnf.foreign_signs import warn_of_foreign_signs
from llgen.notations.ebnf.line_comments import is_separators
from llgen.notations.llg.directive_lines import (
    DIRECTIVE_LINE,
    read_directive,
    special_name,
)
from llgen.notations.reading.block_comments import comment_end
from llgen.notations.reading.classes import character_class
from llgen.notations.reading.faults import Faults
from llgen.notations.reading.lexemes import (
    BLANK,
    LETTER,
    Lexeme,
    cover,
    describe_character,
)
from llgen.notations.reading.literals import literal
from llgen.notations.reading.metaparser import CLOSERS, parse_statement
from llgen.notations.reading.partial import complete
from llgen.notations.reading.prose import prose_after
from llgen.notations.reading.quoting import (
    ANGLED,
    ELLIPSES,
    angled_name,
    with_ranges,
)
from llgen.notations.reading.syntax import (
    Definition,
    Draft,
    Ignore,
    Name,
    Statement,
    choice,
    names,
)

NAME = rf"[^\W\d]{LETTER}*+(?>(?:-{LETTER}++)*)(?:['′]++(?![^\s|)\]}},;.=:]))?"
NOTHING = r"(?!)"
_MARKS = {
    **{mark: mark for mark in "|()?*+"},
    **dict.fromkeys(ELLIPSES, "…"),
    **dict.fromkeys("-−–", "-"),
    "%prec": "%prec",
    "∣": "|",
    "∗": "*",
    ";": "END",
}
_EMPTY = ("ε", "ϵ")
# The rules below one of these lines are lexical. The last is the W3C's own heading.
MARKER = r"<\?TOKENS\?> | @terminals\b | Productions[ ]for[ ]terminals:?"
_PASS = "@pass"  # goes with @terminals, and heads the rule for what is skipped


@dataclass(frozen=True)
class Dialect:
    """One notation's lexemes. `marks` gives punctuation its kind; the other strings are
    patterns. `text` gives a literal's text, and `notes` is what is skipped at no cost
    to the meaning."""

    notation: str
    marks: Mapping[str, str]
    literal: str
    text: Callable[[Span, Faults], str]
    name: str = NAME
    character_class: str = NOTHING
    special: str = NOTHING
    notes: str = NOTHING

    @cached_property
    def kinds(self) -> dict[str, str]:
        return {**_MARKS, **self.marks}

    @cached_property
    def lexeme(self) -> re.Pattern[str]:
        def any_of(marks: list[str]) -> str:
            return "|".join(map(re.escape, sorted(marks, key=len, reverse=True)))

        defines = [mark for mark, kind in self.kinds.items() if kind == "DEFINE"]
        head = rf"{BLANK}*+(?:{self.name}|{ANGLED})\s{{0,200}}+(?:{any_of(defines)})"
        # In ISO's notation and others, ";" ends a rule unless it begins the line.
        remark = rf"(?<=[;.]){BLANK}*+;[^\n]*+"
        closes = NOTHING
        if self.notation == "iso":
            words = rf"(?>(?:{BLANK}++\w++){{0,20}})\s{{0,200}}+(?:{any_of(defines)})"
            closes = rf"{BLANK}*+(?:(?:{self.name}|{ANGLED}){words}|\(\*)"
        else:
            remark += rf" | (?P<ending>;(?!{head}|{BLANK}*+[(/]\*)[^\n]*+)"
        return re.compile(
            rf"""
              ^{BLANK}*+ (?: (?P<directive>{DIRECTIVE_LINE}) | (?P<marker>{MARKER})
                           | (?P<skipped>{_PASS}\b)
                           | (?P<leading>;(?={closes})[^\n]*+) | ;{BLANK}*+\S[^\n]*+
                           | (?:\[\d+[\w*]?\]|\(\d+\)|\d+[.)]?)(?={head}) )
            | {remark} | {BLANK}++ | \n | {self.notes}
            | (?P<class>{self.character_class}) | (?P<remark>(?:\#|//)[^\n]*+)
            | (?P<comment>\(\*|/\*)
            | (?P<literal>{self.literal}) | (?P<special>{self.special})
            | (?P<name>{self.name}|\$end\b) | (?P<angled>{ANGLED}) | (?P<number>[0-9]++)
            | (?P<mark>{any_of(list(self.kinds))}) | (?P<stray>.)
            """,
            re.VERBOSE | re.MULTILINE,
        )


def scan(
    source: Source, dialect: Dialect, faults: Faults
) -> tuple[list[Lexeme], list[Statement]]:
    """The lexemes of all the rules and of MARKER lines, and the directives."""
    lexemes: list[Lexeme] = []
    directives: list[Statement] = []
    position = 0
    while match := dialect.lexeme.match(source.text, position):
        position = match.end()
        if match.lastgroup is None:
            continue
        span = Span(source, *match.span(match.lastgroup))
        if match.lastgroup == "directive":
            directives += read_directive(span, faults)
        elif match.lastgroup == "comment":
            if (end := comment_end(span)) is None:
                faults.stop(Code.SYNTAX, "this comment is not closed", span)
            position = end
        elif match.lastgroup == "skipped":
            lexemes += Lexeme("NAME", span, Name(_PASS, span)), Lexeme("DEFINE", span)
        elif match.lastgroup == "leading":
            if _is_open(lexemes):  # otherwise it comments a rule out
                position = span.start + 1
                lexemes.append(Lexeme("END", Span(source, span.start, position)))
        elif match.lastgroup == "remark":
            if _is_open(lexemes) and is_separators(span, dialect.notation, faults):
                position = span.start + 1
                lexemes.append(Lexeme("|", Span(source, span.start, position)))
        else:
            lexemes.append(_lexeme(match.lastgroup, span, dialect, faults))
            position = max(position, lexemes[-1].span.end)
        faults.check_size(len(lexemes) + len(directives), span)
    lexemes = with_ranges(lexemes, faults)
    defined = set(defined_names(lexemes, directives))
    warn_of_foreign_signs(lexemes, defined, dialect.notation, faults)
    return lexemes, directives


def _is_open(lexemes: Sequence[Lexeme]) -> bool:
    return bool(lexemes) and lexemes[-1].kind not in ("END", "MARKER")


def _lexeme(group: str, span: Span, dialect: Dialect, faults: Faults) -> Lexeme:
    text = span.text
    match group:
        case "name" if text in _EMPTY:
            return Lexeme("EMPTY", span)
        case "name" if text == "$":
            return Lexeme("NAME", span, Name(END, span))
        case "name":
            return Lexeme("NAME", span, Name(text.replace("′", "'"), span))
        case "angled":
            return Lexeme("NAME", span, Name(angled_name(text), span))
        case "special":
            return Lexeme("NAME", span, Name(special_name(text), span))
        case "literal" if len(text) == 2:
            return Lexeme("EMPTY", span)
        case "literal":
            return Lexeme("LITERAL", span, literal(dialect.text(span, faults), span))
        case "class":
            return Lexeme("LITERAL", span, character_class(span, faults))
        case "marker":
            return Lexeme("MARKER", span)
        case "number":  # only ISO has counts
            return Lexeme("NUMBER" if dialect.notation == "iso" else "DIGITS", span)
        case "ending":
            return Lexeme("END", Span(span.source, span.start, span.start + 1))
        case "mark":
            return Lexeme(dialect.kinds[text], span)
    if text in "\"'“”‘’`":
        message = f"the literal that {describe_character(text)} opens is not closed on its line"
        faults.error(Code.SYNTAX, message, span)
        end = span.source.text.find("\n", span.start)
        return Lexeme("BAD", Span(span.source, span.start, max(end, span.end)))
    advice = (
        f"quote it if it is a terminal; if this is not {dialect.notation} notation,"
        " name the right one with --notation"
    )
    message = f"unexpected character {describe_character(text)}"
    faults.error(Code.SYNTAX, message, span, advice)
    return Lexeme("BAD", span)


def is_head(lexemes: Sequence[Lexeme], index: int) -> bool:
    return [each.kind for each in lexemes[index : index + 2]] == ["NAME", "DEFINE"]


def begins_line(lexemes: Sequence[Lexeme], index: int) -> bool:
    span = lexemes[index].span
    return (
        not index or "\n" in span.source.text[lexemes[index - 1].span.end : span.start]
    )


def defined_names(lexemes: Sequence[Lexeme], directives: list[Statement]) -> list[str]:
    heads = (
        each.value for index, each in enumerate(lexemes) if is_head(lexemes, index)
    )
    tokens = (each.name for each in directives if isinstance(each, Definition))
    return [name.text for name in (*heads, *tokens) if isinstance(name, Name)]


def with_exceptions(lexemes: Sequence[Lexeme], defined: Set[str]) -> Iterator[Lexeme]:
    """Reads `letter-vowel` as an exception, if that is no name and its halves are."""
    for lexeme in lexemes:
        is_unknown = lexeme.kind == "NAME" and lexeme.span.text not in defined
        halves = is_unknown and around_hyphen(lexeme.span, defined.__contains__)
        if halves:
            first, hyphen, second = halves
            yield Lexeme("NAME", first, Name(first.text, first))
            yield Lexeme("-", hyphen)
            yield Lexeme("NAME", second, Name(second.text, second))
        else:
            yield lexeme


def around_hyphen(
    span: Span, is_name: Callable[[str], bool]
) -> tuple[Span, Span, Span] | None:
    """Two names and the hyphen between them, if the text can be cut so."""
    for hyphen in re.finditer("-", span.text[:400]):
        middle = span.start + hyphen.start()
        first = Span(span.source, span.start, middle)
        second = Span(span.source, middle + 1, span.end)
        if is_name(first.text) and is_name(second.text):
            return first, Span(span.source, middle, middle + 1), second
    return None


def draft(
    source: Source,
    dialect: Dialect,
    rules: Sequence[Definition],
    directives: Sequence[Statement],
    lexemes: Sequence[Lexeme],
    faults: Faults,
) -> Draft:
    markers = (each.span.start for each in lexemes if each.kind == "MARKER")
    boundary = next(markers, len(source.text))
    lexical = tuple(
        rule.name.text
        for rule in rules
        if rule.position > boundary and END not in names(rule.body)
    )
    passes = (rule for rule in rules if rule.name.text == _PASS)
    ignores = [Ignore(choice([r.name], r.name.span), r.name.span) for r in passes]
    statements = (*rules, *directives, *ignores)
    heads = (each.value for i, each in enumerate(lexemes) if begins_line(lexemes, i))
    whole = Draft(source, statements, faults.diagnostics, lexical=lexical)
    return complete(whole, dialect.notation, heads)


def parse_rules(
    lexemes: Sequence[Lexeme],
    dialect: Dialect,
    faults: Faults,
    begins_rule: Callable[[Sequence[Lexeme], int], bool],
) -> list[Definition]:
    """A rule ends at its terminator or, where that is missing, at the next rule."""
    rows: list[list[Lexeme]] = [[]]
    for index, lexeme in enumerate(lexemes):
        if lexeme.kind == "END":
            rows[-1] += [lexeme] * bool(rows[-1])
            rows.append([])
        elif lexeme.kind == "MARKER":
            rows.append([])
        elif begins_rule(lexemes, index):
            rows.append([lexeme])
        else:
            rows[-1].append(lexeme)
    rules = []
    for row in filter(None, rows):
        body = row[:-1] if row[-1].kind == "END" else row
        for rule in parse_statement(dialect.notation, body, faults, _hint):
            assert isinstance(rule, Definition)
            prose = prose_after(row[1].span) if len(body) == 2 else None
            rules.append(replace(rule, text=cover(row[0], row[-1]).text, prose=prose))
    return rules


def _hint(lexemes: Sequence[Lexeme], index: int) -> str | None:
    found = lexemes[index].kind if index < len(lexemes) else ""
    if index < 2:
        return 'a rule begins with its name; a terminal "." or ";" needs its quotes'
    if found == "DEFINE":
        return "end the rule before this one, or quote the sign if it is a terminal"
    if found == "…":
        return 'a range has one character at each end, as in "a" ... "z"'
    if found in ("NUMBER", "DIGITS", "*", "+", "?", "-", *CLOSERS.values()):
        return f'if it is a terminal, quote it: "{lexemes[index].span.text}"'
    return None
