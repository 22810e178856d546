"""Cuts ABNF into the lexemes of each rule, whatever its margin and page breaks."""

import re
import sys

from llgen.grammar import intervals
from llgen.grammar.codes import Code
from llgen.grammar.patterns import Characters, Joined, Pattern, Text
from llgen.grammar.source import Source, Span
from llgen.notations.llg.directive_lines import DIRECTIVE_LINE, read_directive
from llgen.notations.reading.faults import Faults
from llgen.notations.reading.lexemes import BLANK, Lexeme, describe_character
from llgen.notations.reading.literals import literal, quoted
from llgen.notations.reading.syntax import Inline, Name, Statement

_VALUE = r"%(?i:x[0-9a-f]|d[0-9]|b[01])[\w.-]*+"
_LEXEME = re.compile(
    rf"""
      ^[^\n;="]*\[Page[ ]\d++\]{BLANK}*+$ | ^\f?RFC[ ]\d++[ ][ ][^\n]*[ ]\d{{4}}{BLANK}*+$
    | ^{BLANK}*+(?!{_VALUE})(?P<directive>{DIRECTIVE_LINE})
    | {BLANK}++ | \n | ;[^\n]*+
    | (?P<name>[A-Za-z][\w-]*+|\$end\b) | (?P<prose><[^>\n]{{0,500}}+>|<[^<>]{{1,500}}+>)
    | (?P<string>(?:%[sSiI])?(?:"[^"\n]*+"|“[^“”\n]*+”)) | (?P<value>{_VALUE})
    | (?P<list>[0-9]*+\#[0-9]*+) | (?P<COUNTS>[0-9]*+\*[0-9]*+|[0-9]++)
    | (?P<DEFINE>=/?) | (?P<mark>[][()/]|%prec\b) | (?P<stray>.)
    """,
    re.VERBOSE | re.MULTILINE,
)
_BASES = {"x": 16, "d": 10, "b": 2}
_STRAYS = {
    "|": 'ABNF separates alternatives with "/"',
    "'": 'a string takes double quotes, and %s"..." minds case',
    '"“”': "a string ends on its line and has no escapes; a quote is DQUOTE",
    "%": 'a value reads %x41, %d65-90 or %b1.10, and a string %s"a" or %i"a"',
    "+?": "a count comes first: 1*x is one or more, and [x] is an option",
    ":": 'a rule reads "name = ..."',
}


def scan(source: Source, faults: Faults) -> tuple[list[list[Lexeme]], list[Statement]]:
    """A row of lexemes for each rule, and the directives."""
    rows: list[list[Lexeme]] = [[]]
    directives: list[Statement] = []
    position = count = 0
    while match := _LEXEME.match(source.text, position):
        position = match.end()
        if match.lastgroup is None:
            continue
        span = Span(source, *match.span(match.lastgroup))
        faults.check_size(count := count + len(span.text) // 2 + 1, span)
        if match.lastgroup == "directive":
            directives += read_directive(span, faults)
            continue
        lexeme = _lexeme(match.lastgroup, span, faults)
        if lexeme.kind == "BAD":  # the rest of the line is likely more of the same
            position = (
                source.text.find("\n", position) + 1 or len(source.text) + 1
            ) - 1
        if lexeme.kind == "DEFINE" and _ends_in_head(rows[-1]):
            rows.append([rows[-1].pop()])
        elif span.text == "=/" and len(rows[-1]) > 2:  # some RFCs leave the name out
            lexeme = Lexeme("|", span)
        rows[-1].append(lexeme)
    return [row for row in rows if row and _is_indented(row, faults)], directives


def _ends_in_head(row: list[Lexeme]) -> bool:
    return len(row) > 1 and row[-1].kind == "NAME" and _begins_line(row, len(row) - 1)


def _begins_line(row: list[Lexeme], index: int) -> bool:
    span = row[index].span
    return "\n" in span.source.text[row[index - 1].span.end : span.start]


def _is_indented(row: list[Lexeme], faults: Faults) -> bool:
    """Refuses a line of prose under a rule, which would pass for more of the rule."""
    if len(row) < 2 or row[1].kind != "DEFINE" or any(x.kind == "BAD" for x in row):
        return True
    depth = 0
    for index, lexeme in enumerate(row[1:], 1):
        is_owed = depth or row[index - 1].kind in ("|", "DEFINE")
        if (
            lexeme.kind == "NAME"
            and not is_owed
            and _begins_line(row, index)
            and lexeme.span.column <= row[0].span.column
        ):
            message = (
                f"this line is no rule, and is not indented under {row[0].span.text}"
            )
            advice = 'indent it if it continues that rule; a comment begins with ";"'
            faults.error(Code.SYNTAX, message, lexeme.span, advice)
            return False
        depth += (lexeme.kind in ("(", "[")) - (lexeme.kind in (")", "]"))
    return True


def _lexeme(group: str, span: Span, faults: Faults) -> Lexeme:
    text = span.text
    advice: str | None = None
    match group:
        case "name":
            return Lexeme("NAME", span, Name(text, span))
        case "prose":
            return Lexeme(
                "NAME", span, Name(" ".join(text[1:-1].split()) or "<>", span)
            )
        case "string":
            body = text[3 if text[0] == "%" else 1 : -1]
            minds_case = text[:2].lower() == "%s"
            return _characters([_letter(c, minds_case) for c in body], span)
        case "value":
            return _value(span, faults)
        case "COUNTS" | "DEFINE":
            return Lexeme(group, span)
        case "mark":
            return Lexeme(text.replace("/", "|"), span)
        case "list":
            message = f'"{text}" is the list of HTTP\'s specifications, and not ABNF'
            advice = 'write 1#x as x *(OWS "," OWS x), and #x as that in [ ]'
        case _:
            message = f"unexpected character {describe_character(text)}"
            advice = next((_STRAYS[key] for key in _STRAYS if text in key), None)
    faults.error(Code.SYNTAX, message, span, advice)
    return Lexeme("BAD", span)


def _letter(char: str, minds_case: bool) -> Text | Characters:
    """Only ASCII has case here: to `re`, the Kelvin sign would be a k."""
    if minds_case or not (char.isascii() and char.isalpha()):
        return Text(char)
    return Characters(intervals.of(char + char.swapcase()))


def character(pattern: Pattern, span: Span) -> Inline:
    """The terminal for one character, or for one letter in either case."""
    if isinstance(pattern, Text):
        return literal(pattern.text, span)
    assert isinstance(pattern, Characters)
    return Inline(quoted(chr(pattern.ranges[-1][0]), ignore_case=True), pattern, span)


def _characters(parts: list[Text | Characters], span: Span) -> Lexeme:
    """Several make a Joined pattern, which the reader takes apart."""
    if len(parts) > 1:
        return Lexeme("LITERAL", span, Inline(span.text, Joined(tuple(parts)), span))
    return (
        Lexeme("LITERAL", span, character(parts[0], span))
        if parts
        else Lexeme("EMPTY", span)
    )


def _value(span: Span, faults: Faults) -> Lexeme:
    """`%x41`, `%x41-5A` or `%d13.10`."""
    base, digits = _BASES[span.text[1].lower()], span.text[2:]
    digit = f"[{'0123456789abcdef'[:base]}]{{1,32}}"
    if not re.fullmatch(rf"(?i){digit}(?:-{digit}|(?:\.{digit})*)", digits):
        advice = "write one value, a range such as %x41-5A, or a row such as %d13.10"
        faults.error(Code.SYNTAX, f"{span.text} is malformed", span, advice)
        return Lexeme("BAD", span)
    values = [int(each, base) for each in re.split(r"[-.]", digits)]
    if "-" in digits and values[0] > values[1]:
        faults.error(Code.BAD_PATTERN, f"the range {span.text} runs backwards", span)
    elif (values[0] if "-" in digits else max(values)) > sys.maxunicode:
        message = f"{span.text} is beyond the last character, %x10FFFF"
        faults.error(Code.BAD_PATTERN, message, span)
    elif "-" in digits:
        ranges = ((values[0], min(values[1], sys.maxunicode)),)
        return Lexeme("LITERAL", span, Inline(span.text, Characters(ranges), span))
    else:
        return _characters([Text(chr(value)) for value in values], span)
    return Lexeme("BAD", span)
