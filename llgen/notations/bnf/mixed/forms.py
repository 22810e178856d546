"""Finds the borrowed forms that hold signs of their own: classes, counts, patterns, prose.

They must be found while the text is scanned, before a quote or a comment sign inside
one, as in `[^"#]`, is taken for the start of something else.
"""

import re
from collections.abc import Sequence, Set
from dataclasses import dataclass

from llgen.notations.bnf.mixed.definers import SPACED_ANGLED
from llgen.notations.reading.brackets import BRACKETS, Content, content_of
from llgen.notations.reading.lexemes import Lexeme
from llgen.notations.reading.quoting import CODE_POINT

_PATTERN_BODY = r"(?>(?:\\.|\[(?>(?:\\.|[^\]\\\n]){1,200})\]|[^/\\\n]){1,400})"
_ALONE = r"(?![^\s|)\]},;.?*+{])"
# Each group's name is the kind of piece that it makes.
_ANYWHERE = rf"""
      (?P<regex> (?<![^\s|(=:])/(?![\s/*])(?=[^/\n]*[\[\\]){_PATTERN_BODY}/[imsx]{{0,4}}{_ALONE} )
    | (?P<bare_regex> "\[\^"[^\]\s]{{0,20}}\][*+]" | '\[\^'[^\]\s]{{0,20}}\][*+]' )
    | (?P<range> (?<![\w.-])(?: 0-[79] | 1-9 | a-[fz] | A-[FZ]
                              | [0-8]\.\.\.?[1-9] | [a-y]\.\.\.?[b-z] | [A-Y]\.\.\.?[B-Z] )
                 (?![\w-]|\.\w) )
    | (?P<special> \?[ ]?[^\s?(][^?\n]{{0,300}}+\? )
    | (?P<count> \{{[ ]?(?:\d{{1,9}}[ ]?(?:,[ ]?\d{{0,9}}[ ]?)?|,[ ]?\d{{1,9}}[ ]?)\}}
               | (?<!\s)\{{(?![01]\.\.9\}})\d{{1,9}}\.\.\d{{1,9}}\}} )
    | (?P<angled> {SPACED_ANGLED} )
"""
_IN_ANY_FILE = re.compile(_ANYWHERE, re.VERBOSE)
_IN_A_MIXED_FILE = re.compile(
    rf"""
      {_ANYWHERE}
    | (?P<prefixed_regex> (?:\#|(?<!\w)r)(?=.[^"'\n]{{0,200}}[\[\\*+])
          (?:"(?>(?:\\.|[^"\\\n]){{1,400}})"|'(?>(?:\\.|[^'\\\n]){{1,400}})') )
    | (?P<escape> \\[nrtdsw](?!\w) | \\[][{{}}.*+?"'] )
    | (?P<dot> (?<![\w.])\.(?=[*+](?!\w)) )
    | (?P<class> {CODE_POINT} )
    | (?P<marker> (?<!\S)%(?=[ ]\w+[ ]\w) )
    | (?P<block> <!-- | \{{-(?=\s) )
    """,
    re.VERBOSE,
)
_REPEATED = re.compile(r"[*+?]|\{\d")
_BEFORE_AN_ITEM = ("(", "[", "{", ",", "-")
_OFTEN_OPTIONAL = ("[-]", "[+]", "[;]", "[,]", "[!]")
_ITEMS = ("quoted", "class", "range", "angled", "word", "regex", "escape")


@dataclass(frozen=True)
class Forms:
    """What a first look at the whole file showed.

    A `mixed` file has EBNF's operators, and takes every form. Any other takes only those
    that can hardly be a row of terminals. `names` have a definition, as they are spelled.
    """

    mixed: bool
    names: Set[str]
    has_classes: bool
    has_options: bool

    def at(
        self, text: str, position: int, before: Sequence[Lexeme]
    ) -> tuple[str, int] | None:
        """The kind and the end of the form at a position. `before` is its rule so far."""
        if text[position] == "[":
            found = BRACKETS.match(text, position)
            is_class = found is not None and self._is_class(found, before)
            return ("class", found.end()) if found and is_class else None
        forms = _IN_A_MIXED_FILE if self.mixed else _IN_ANY_FILE
        found = forms.match(text, position)
        if found is None or found.lastgroup is None or not self._fits(found, before):
            return None
        return found.lastgroup, found.end()

    def _fits(self, found: re.Match[str], before: Sequence[Lexeme]) -> bool:
        last = before[-1] if before else None
        touches = last is not None and last.span.end == found.start()
        match found.lastgroup:
            case "range" if not self.mixed and last and last.span.text not in "|\n({":
                return False  # as in `array [ 1..9 ] of`
            case "range":
                return found[0] not in self.names and found[0][0] < found[0][-1]
            case "special":
                return self._is_special(found, last, touches)
            case "count" if last and self.mixed:
                is_item = last.kind in _ITEMS or last.span.text in (")", "]", "}")
                is_digit = re.fullmatch(r"\{ ?[01] ?\}", found[0])
                return is_item and not (is_digit and not touches)
            case "count":
                return bool(last and touches and last.kind in ("class", "range"))
            case "angled":
                return any(name.startswith("< ") for name in self.names)
        return True

    def _is_special(
        self, found: re.Match[str], last: Lexeme | None, touches: bool
    ) -> bool:
        """`? any letter ?`, unlike the two optional items of `sign ? digits ?`."""
        opens = last is None or last.kind in ("bar", "line")
        words = found[0][1:-1].split()
        is_prose = len(words) > 1 and words[0].isalpha() and words[0] not in self.names
        if not self.mixed:
            ends = re.compile(r"[ \t]*+(?:[|\n;.]|\Z)").match(found.string, found.end())
            return opens and is_prose and bool(ends) and max(map(len, words)) > 2
        if opens or (last is not None and last.span.text in _BEFORE_AN_ITEM):
            return not (touches and last is not None and last.span.text == "-")
        return is_prose and not touches and words[1][0].isalpha()

    def _is_class(self, found: re.Match[str], before: Sequence[Lexeme]) -> bool:
        content = content_of(found, self.names)
        if content is Content.OPTION:
            return False
        is_repeated = _REPEATED.match(found.string, found.end()) is not None
        beside_class = any(piece.kind == "class" for piece in before[-20:])
        if not self.mixed:  # `a [i]` and `[ ]` are terminals
            has_range = (
                re.search(r"\w-\w", found[0]) or found[0][1] == "^" and is_repeated
            )
            is_signs = content is Content.CLASS or found[0] == "[.]"
            return (content is Content.CLASS and bool(has_range)) or (
                is_signs and beside_class
            )
        if content is Content.CLASS or is_repeated:
            return True
        if found[0] in _OFTEN_OPTIONAL:
            return False
        return beside_class or (self.has_classes and not self.has_options)
