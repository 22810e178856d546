"""Cuts BNF into rules and their rough pieces, without comments and directives.

Whether a sign is an operator, a terminal or a comment depends on the whole file, so
that is decided afterwards, by `bnf`.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache

from llgen.grammar.codes import Code
from llgen.grammar.source import Source, Span
from llgen.notations.bnf.heads import (
    ARROW,
    BARS,
    GRAMMAR_NAME,
    LABEL,
    NUMBER,
    OPENING_BRACE,
    WORD,
)
from llgen.notations.bnf.mixed.definers import Definers
from llgen.notations.bnf.mixed.forms import Forms
from llgen.notations.llg.directive_lines import DIRECTIVE_LINE, read_directive
from llgen.notations.reading.block_comments import comment_end
from llgen.notations.reading.faults import Faults
from llgen.notations.reading.lexemes import BLANK, Lexeme, describe_character
from llgen.notations.reading.quoting import ANGLED, ESCAPING
from llgen.notations.reading.syntax import Statement

_PIECE = re.compile(
    rf"""
      (?P<skip>{BLANK}++) | (?P<line>\n)
    | (?P<block>/\* | \(\*(?!\)|(?:[ ]?\|[ ]?[^\s\w*|)]{{1,2}}){{1,9}}[ ]?\)))
    | (?P<quoted>{ESCAPING}) | (?P<angled>{ANGLED})
    | (?P<prec>%prec\b) | (?P<word>{WORD}) | (?P<marker>(?<!\S)(?:\#|//|--(?!-*>))|;)
    | (?P<bar>\|\||[{BARS}]) | (?P<sign>.)
    """,
    re.VERBOSE,
)
_CLOSERS = {"/*": "*/", "(*": "*)", "<!--": "-->", "{-": "-}"}
_REMARK = re.compile(r"#|//|(?:--|%) \w+ \w")
# The directives that say how symbols are written, and so concern this reader alone.
SPLITTING = r"%(?:letters|words)(?![\w-])"


@dataclass
class RoughRule:
    """The kinds of the pieces are the group names of `_PIECE`, and those of `Forms`.

    A `braced` rule opens a set of rules. `closer` parted it from the next on its line.
    """

    head: Span
    arrow: Span
    pieces: list[Lexeme] = field(default_factory=list)
    braced: bool = False
    closer: str = ""


@cache
def _line_start(has_arrows: bool) -> re.Pattern[str]:
    """After a bare name, "=" is an arrow only in a file that has no other."""
    equals = rf"(?<=>){BLANK}*+=" if has_arrows else rf"{BLANK}*+="
    rule = rf"(?:{ANGLED}|{WORD}){BLANK}*+(?:{ARROW})"
    return re.compile(
        rf"""
        (?: ;{BLANK}*+\S[^\n]*+ | {BLANK}*+
          (?: (?P<splitting>{SPLITTING}[^\n]*+) | (?P<directive>{DIRECTIVE_LINE})
            | (?P<comment>(?:\#|//|%(?=[%\s])|;;|```)[^\n]*+)
            | (?:{NUMBER})?
              (?: (?>(?:{LABEL}){{0,2}}) (?P<brace>{OPENING_BRACE}\s*+)? (?={rule}) )?
              (?: (?P<head>{ANGLED}|{WORD})
                  (?P<arrow> {BLANK}*+(?:{ARROW}) | {equals} | {BLANK}*+\n{BLANK}*+::= )
                | (?P<again>{ARROW}) | (?=[{BARS}]) )
            | (?P<heading> (?P<name>{GRAMMAR_NAME}){BLANK}*+[:：] | [^\n]{{1,200}}[:：] )
              (?= {BLANK}*+\n\s*+(?:{NUMBER})?(?:{LABEL})?(?:{OPENING_BRACE}\s*+)?{rule} )
          )? )
        """,
        re.VERBOSE,
    )


def lay_out(
    source: Source,
    faults: Faults,
    definers: Definers,
    forms: Forms,
    *,
    headings: bool,
) -> tuple[list[RoughRule], list[Statement]]:
    """The rules and the directives. Without `headings`, none may follow a rule."""
    layout = _Layout(source, faults, definers, forms, headings)
    position = 0
    while position < len(source.text):
        position = layout.read_line(position)
    return layout.rules, layout.directives


class _Layout:
    def __init__(
        self,
        source: Source,
        faults: Faults,
        definers: Definers,
        forms: Forms,
        headings: bool,
    ) -> None:
        self.rules: list[RoughRule] = []
        self.directives: list[Statement] = []
        self._source = source
        self._faults = faults
        self._definers = definers
        self._forms = forms
        self._headings = headings
        self._line_start = _line_start(definers.has_arrows or definers.main != "=")
        self._last_closer = {o: source.text.rfind(c) for o, c in _CLOSERS.items()}
        self._nests = True  # until a comment turns out to be closed only once
        self._count = 0

    def read_line(self, position: int) -> int:
        """Reads from the start of a line, and returns where the next can start."""
        text = self._source.text
        position, in_remark = self._read_opening(position), False
        while position < len(text):
            kind, end = self._piece_at(position)
            span = Span(self._source, position, end)
            if kind == "block":
                if not in_remark and (end := self._comment_end(span)):
                    if begins_line(text, position):
                        return end
                    position = end
                    continue
                kind, span = "sign", Span(self._source, position, position + 1)
            position = span.end
            pieces = self.rules[-1].pieces if self.rules else None
            if kind == "line":
                if pieces and pieces[-1].kind != "line":
                    pieces.append(Lexeme(kind, span))
                break
            if kind == "skip":
                continue
            self._count += 1
            self._faults.check_size(self._count + len(self.rules), span)
            if pieces is None:
                return self._skip_preface(kind, span)
            if kind == "marker" and _REMARK.match(text, span.start):
                in_remark = True
            pieces.append(Lexeme(kind, span))
        return position

    def _read_opening(self, position: int) -> int:
        """Reads a directive, a heading, or a rule's label, head and arrow."""
        source, text = self._source, self._source.text
        start = self._line_start.match(text, position)
        assert start is not None
        # Tokens are often defined with "=", above rules that have an arrow.
        is_open = not self.rules or self.rules[-1].arrow.text == "="
        mixed = self._forms.mixed or (is_open and self._definers.main == "::=")
        if start["directive"]:
            line = Span(source, *start.span("directive"))
            self.directives += read_directive(line, self._faults)
        elif start["splitting"]:
            _check_alone(Span(source, *start.span("splitting")), self._faults)
        elif start["head"] and not text.startswith(":: =", start.end() - 2):
            arrow_start = start.end() - len(start["arrow"].split()[-1])
            head = Span(source, *start.span("head"))
            arrow = Span(source, arrow_start, start.end())
            self.rules.append(RoughRule(head, arrow, braced=bool(start["brace"])))
        elif other := self._definers.head_at(text, position, mixed):
            head, arrow = (Span(source, *other.span(g)) for g in ("head", "definer"))
            self.rules.append(RoughRule(head, arrow))
            return other.end()
        elif start["heading"] and self.rules:
            heading = Span(source, *start.span("heading"))
            if not (self._headings and _is_heading(heading)):
                return heading.start
            if start["name"]:
                message = "the rules under this heading join those above it"
                advice = "give each grammar a file of its own"
                self._faults.warning(Code.SYNTAX, message, heading, advice)
        elif start["again"] and self.rules:
            self.rules[-1].pieces.append(
                Lexeme("bar", Span(source, *start.span("again")))
            )
        elif again := self._sign_again(start.end()):
            self.rules[-1].pieces.append(Lexeme("bar", again))
            message = (
                f'"{again.text}" under the rule\'s own is read as a "|", here and below'
            )
            advice = f'write "|" for that, and "{again.text}" in quotes for a terminal'
            _warn_once(message, again, advice, self._faults)
            return again.end
        return start.end()

    def _sign_again(self, position: int) -> Span | None:
        """A `:` or `=` that opens a line under the rule's own begins another alternative."""
        if not self.rules or not self._forms.mixed:
            return None
        arrow = self.rules[-1].arrow
        sign = Span(self._source, position, position + 1)
        is_same = self._source.text.startswith(f"{arrow.text} ", position)
        return sign if is_same and sign.column == arrow.column else None

    def _piece_at(self, position: int) -> tuple[str, int]:
        text = self._source.text
        before = self.rules[-1].pieces if self.rules else []
        if form := self._forms.at(text, position, before):
            return form
        piece = _PIECE.match(text, position)
        assert piece is not None and piece.lastgroup is not None
        return piece.lastgroup, piece.end()

    def _comment_end(self, opener: Span) -> int:
        """0 if it is not closed, so that its signs are terminals."""
        if self._last_closer[opener.text] < opener.end:
            return 0
        closer = _CLOSERS[opener.text]
        first = opener.source.text.index(closer, opener.end)
        around = opener.source.text[max(opener.start - 1, 0) : opener.end + 1]
        is_run_together = not self._forms.mixed and re.fullmatch(r"\S{4}", around)
        if is_run_together and "\n" in opener.source.text[opener.end : first]:
            return 0  # as in `S → a(*b`, with a `*)` in a later rule
        if is_run_together:
            message = f'"{opener.text}" is read as the start of a comment'
            advice = (
                "for terminals, put a space between the two; for a comment, before them"
            )
            self._faults.warning(Code.SYNTAX, message, opener, advice)
        if (
            self._nests
            and "(*" == opener.text in opener.source.text[opener.end : first]
        ):
            if end := comment_end(opener):
                return end
            self._nests = False
        return first + len(closer)

    def _skip_preface(self, kind: str, first: Span) -> int:
        """Skips a line above the first rule. A title is a lesser fault than a bad rule."""
        text = self._source.text
        end = len(text) if (end := text.find("\n", first.start)) < 0 else end
        if kind == "marker" or not re.search(r"[^\s=*_~+-]", text[first.start : end]):
            return end
        line = Span(self._source, first.start, end)
        if is_prose(line.text) and (self._forms.mixed or "::=" in text):
            warn_of_prose(line, self._faults)
            return end
        advice = (
            'a rule reads "<name> ::= ..." or "Name -> ..."; a comment begins with #'
        )
        found = describe_character(first.text) if kind == "sign" else first.text
        message = f"expected a rule, found {found[:40]}"
        self._faults.error(Code.SYNTAX, message, first, advice)
        return end


def is_prose(line: str) -> bool:
    """Whether a line begins with a word, perhaps in brackets or quotes, and has none of the signs of a rule."""
    return line.lstrip('("*')[:1].isalpha() and not re.search(
        r"[|=]|<\w.*>|->|;\s*$", line
    )


def warn_of_prose(line: Span, faults: Faults) -> None:
    """One warning stands for all the lines of a file."""
    message = "this line is no rule, so it is skipped, and so is any other like it"
    advice = "to make it a comment, put # before it; to continue a rule, indent it"
    _warn_once(message, line, advice, faults)


def _warn_once(message: str, span: Span, advice: str, faults: Faults) -> None:
    if all(each.message != message for each in faults.diagnostics):
        faults.warning(Code.SYNTAX, message, span, advice)


def _check_alone(line: Span, faults: Faults) -> None:
    word, *rest = line.text.split(maxsplit=1)
    if word[-1] != "s" or not all(each.startswith(("#", "//", ";")) for each in rest):
        message = f"{re.findall(SPLITTING, word)[0]} takes nothing after it"
        faults.error(Code.BAD_DIRECTIVE, message, line)


def _is_heading(line: Span) -> bool:
    """After a rule, a line such as `default :` may be that rule's own."""
    is_indented = line.source.text[line.start - 1] != "\n"
    is_title = re.fullmatch(r"[^\W\d_][\w '()\[\]]*[\w')\]][:：]|G[:：]", line.text)
    return bool(is_title) and not line.text[0].islower() and not is_indented


def lines_of(pieces: list[Lexeme]) -> Iterator[list[Lexeme]]:
    """The pieces, which hold no line ends, line by line."""
    line: list[Lexeme] = []
    for piece in pieces:
        if (
            line
            and "\n" in piece.span.source.text[line[-1].span.end : piece.span.start]
        ):
            yield line
            line = []
        line.append(piece)
    if line:
        yield line


def is_set_off(span: Span) -> bool:
    """Whether two spaces or a tab come before it."""
    gap = span.source.text[max(span.start - 2, 0) : span.start]
    return gap.isspace() or gap.endswith("\t")


def begins_line(text: str, position: int) -> bool:
    return not text[max(position - 200, 0) : position].rpartition("\n")[2].strip()
