"""Cuts BNF into rules and their rough pieces, without comments and directives.

Whether a sign is an operator, a terminal or a comment depends on the whole file, so
that is decided afterwards, by `bnf`.
"""

import re
from dataclasses import dataclass, field

from llgen.grammar.codes import Code
from llgen.grammar.source import Source, Span
from llgen.notations.directive_lines import DIRECTIVE_LINE, read_directive
from llgen.notations.faults import Faults
from llgen.notations.lexemes import BLANK, LETTER, Lexeme
from llgen.notations.quoting import ANGLED, ESCAPING, RANGE_CLASS
from llgen.notations.syntax import Statement

WORD = rf"{LETTER}++(?:-{LETTER}++)*+['′’″]*+"
_ARROW = r"::?= | :: | [-−–—]{1,2}> | =?=> | [→⟶⇒⟹➔≔⩴]"
_LINE_START = re.compile(
    rf"""
    {BLANK}*+
    (?: (?P<directive>{DIRECTIVE_LINE})
      | (?P<comment>(?:\#|//|;(?={BLANK}*+\S)|%(?=[%\s]))[^\n]*+)
      | (?: (?:\(\d+\)|\[\d+\]|\d+[.):]?(?={BLANK})|\d+[.)]) {BLANK}*+ )?
        (?: (?P<head>{ANGLED}|{WORD})
            (?: {BLANK}*+ (?P<arrow>{_ARROW}|(?<=>){BLANK}*+=|(?<=>\s)=)
              | (?<=>)\s*+(?P<late>::=) | {BLANK}*+\n{BLANK}*+(?P<later>::=) )
          | (?P<again>{_ARROW}) | (?=\|) )
    )?
    """,
    re.VERBOSE,
)
_PIECE = re.compile(
    rf"""
      (?P<skip>{BLANK}++) | (?P<line>\n)
    | (?P<block>/\* | \(\*(?!\)))
    | (?P<quoted>{ESCAPING}) | (?P<angled>{ANGLED}) | (?P<class>{RANGE_CLASS})
    | (?P<prec>%prec\b) | (?P<word>{WORD}) | (?P<marker>(?<!\S)(?:\#|//)|;)
    | (?P<bar>\|\|?|∣) | (?P<sign>.)
    """,
    re.VERBOSE,
)
_CLOSERS = {"/*": "*/", "(*": "*)"}


@dataclass
class RoughRule:
    """The kinds of the pieces are the group names of `_PIECE`."""

    head: Span
    arrow: Span
    pieces: list[Lexeme] = field(default_factory=list)


def lay_out(source: Source, faults: Faults) -> tuple[list[RoughRule], list[Statement]]:
    """The rules and the directives."""
    text, position = source.text, 0
    last_closer = {opener: text.rfind(closer) for opener, closer in _CLOSERS.items()}
    rules: list[RoughRule] = []
    directives: list[Statement] = []
    current: RoughRule | None = None
    at_line_start, in_remark = True, False
    while position < len(text):
        if at_line_start and (start := _LINE_START.match(text, position)):
            position, at_line_start, in_remark = start.end(), False, False
            if start["directive"]:
                line = Span(source, *start.span("directive"))
                directives += read_directive(line, faults)
            elif start["head"]:
                arrow = Span(source, *start.span(start.lastgroup or 0))
                current = RoughRule(Span(source, *start.span("head")), arrow)
                rules.append(current)
            elif start["again"] and current:
                current.pieces.append(Lexeme("bar", Span(source, *start.span("again"))))
            continue
        piece = _PIECE.match(text, position)
        assert piece is not None and piece.lastgroup is not None
        kind, span, position = piece.lastgroup, Span(source, *piece.span()), piece.end()
        if kind == "block":
            if last_closer[piece[0]] >= position and not in_remark:
                position = text.index(_CLOSERS[piece[0]], position) + 2
                at_line_start = _begins_line(text, span.start)
                continue
            kind, position = "sign", span.start + 1
            span = Span(source, span.start, position)
        if kind == "line":
            at_line_start = True
            if current:
                current.pieces.append(Lexeme(kind, span))
        elif kind != "skip" and current:
            in_remark = in_remark or (kind == "marker" and piece[0] != ";")
            current.pieces.append(Lexeme(kind, span))
        elif kind != "skip":
            advice = 'a rule reads "<name> ::= ..." or "Name -> ..."; a comment begins with #'
            faults.error(Code.SYNTAX, "expected a rule", span, advice)
            position = len(text) if (end := text.find("\n", position)) < 0 else end
    return rules, directives


def _begins_line(text: str, position: int) -> bool:
    return not text[max(position - 200, 0) : position].rpartition("\n")[2].strip()
