"""Syntax errors: where the input went wrong, and how to say so."""

from __future__ import annotations

from ..parsing.atn import _State
from ..trees.source import _BAD, _END, _Source
from .errors import ParseError, _visible

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..parsing.atn import _TransitionNetwork
    from ..tables import _Tables

_CLOSERS = {"(": ")", "[": "]", "{": "}"}
# Only with modes:
_NOT_CLOSED = "the string that begins here is not closed"
_MAX_PLAIN = 5  # of more expected tokens than this, rules' names stand for some
_MAX_LISTED = 10  # a list that is still longer than this is cut short
_CHARACTER_HINTS = {
    "\0": "; is the file UTF-16 without a byte-order mark?",
    "\ufeff": "; it is a byte-order mark, which parse_file would take off",
    "\ufffd": "; was the text decoded with the wrong encoding?",
}


def _syntax_error(
    tables: _Tables, source: _Source, start: str, position: int, furthest_seen: int
) -> ParseError:
    """The error of a parser that failed at a token, or in its lookahead from there."""
    state = stopped = tables.atn.initial_state(start)
    for index in range(min(furthest_seen, source.count) + 1):
        if index == position:
            stopped = state
        kind = source.kinds[index]
        after = state.after.get(kind) or state.advance(kind)
        if after is None:
            break
        state = after
    else:  # the parser has refused what the ATN allows
        state, index = stopped, position
    kind, text, offset = source.kinds[index], source.texts[index], source.start(index)
    complaint = source.complaint
    # Only with modes:
    if tables.lexer.modal and offset == len(source.text) and kind != _BAD:
        tokens = [(source.kinds[at], source.start(at)) for at in range(index)]
        lexer = tables.lexer.modal
        quote = lexer.unclosed(source.text, lexer.begin(start), tokens, state)
        if quote >= 0:
            kind, text, offset = _BAD, source.texts[quote], source.start(quote)
            complaint = _NOT_CLOSED
    return _ErrorReporter(tables, source).error(state, kind, text, offset, complaint)


class _ErrorReporter:
    """Builds the syntax errors of one text, and reports each unclosed bracket once."""

    def __init__(self, tables: _Tables, source: _Source) -> None:
        self.lexer, self.source = tables.lexer, source
        # Only with pickling:
        source.module = tables.module
        self.enclosing = [-1]  # for each token, the innermost bracket open before it
        self.balanced = {-1}  # the brackets that are closed, or were reported as not
        texts, opened = source.texts, [-1]
        for index in range(source.count):
            if texts[index] in _CLOSERS:
                opened.append(index)
            elif texts[index] in (")", "]", "}") and len(opened) > 1:
                opener = opened.pop()
                if _CLOSERS[texts[opener]] == texts[index]:
                    self.balanced.add(opener)
            self.enclosing.append(opened[-1])
        if source.kinds[source.count - 1] == _BAD:
            self.balanced.update(opened)  # scanning may have stopped short of the end

    def error(
        self, state: _State, kind: int, text: str, offset: int, complaint: str | None
    ) -> ParseError:
        """The error for a token that cannot come in a state."""
        source, names = self.source, self.lexer.names
        closure = state.simulator.closure(state, ~(1 << kind))
        expected = closure.terminals(self.lexer.atn)
        words = _describe_expected(expected, closure.entered, state)
        wanted = " or ".join([", ".join(words[:-1]), words[-1]] if words[1:] else words)
        scanned = kind
        # Only with contextual:
        if source.text.startswith(text, offset):
            kind, end = self.lexer.misplaced(source.text, offset, kind, state)
            text = source.text[offset:end] if end else text
        found = _describe_token(kind, names[kind], text)
        message = (
            f"expected {wanted}, found {found}" if words else f"unexpected {found}"
        )
        if scanned != _BAD:
            message += self.unclosed_bracket(state, scanned, offset)
        elif complaint:
            message = complaint
        error = ParseError(message)
        error._locate(source, offset)
        error.found = text[:1] if kind == _BAD else names[kind]
        error.expected, error._is_syntax_error = tuple(sorted(expected)), True
        return error

    def unclosed_bracket(self, state: _State, kind: int, offset: int) -> str:
        """A remark on the bracket around a token, if its partner is missing."""
        import bisect

        source = self.source
        opener = self.enclosing[bisect.bisect_left(source.offsets(), offset)]
        if opener in self.balanced:
            return ""
        bracket = source.texts[opener]
        closer = self.lexer.matcher.match(_CLOSERS[bracket], 0, -1)[0]
        # Only with modes:
        for matcher in self.lexer.matchers:
            closer = (
                closer if closer > _BAD else matcher.match(_CLOSERS[bracket], 0, -1)[0]
            )
        if closer <= _BAD or (kind != _END and not state.advance(closer)):
            return ""
        self.balanced.add(opener)
        line, column = source.line(opener), source.column(opener)
        return f'; the "{bracket}" opened at line {line}, column {column} is not closed'


def _unterminated_message(name: str, text: str, offset: int) -> str:
    """The message for bad text that starts like the string or comment `name`."""
    import re

    quote, name = text[offset], _terminal_name(name)
    if quote not in "\"'`":
        return f"unterminated or malformed {name}"
    if text.startswith(quote * 3, offset):
        quote *= 3
        closed = text.find(quote, offset + 3) >= 0
    else:
        plain = rf"[^\\\n{quote}]*"
        rest = re.compile(rf"{plain}(?:\\.{plain})*{quote}")
        closed = rest.match(text, offset + 1) is not None
    if closed:
        return f"malformed {name}: look for a bad escape or a control character"
    return f"unterminated {name}: the closing {quote} is missing"


def _terminal_name(name: str) -> str:
    """A terminal as messages spell it: `end of input` for `$end`, `NL` for `_NL`."""
    if name[0] in "\"'":
        return name.removesuffix("i")
    if len(name) < 4 and not any(char.isalnum() for char in name):
        return f'"{name}"'
    return "end of input" if name == "$end" else name.lstrip("_")


def _describe_token(kind: int, name: str, text: str) -> str:
    """A token as messages show it, such as `NAME "x"`, `"+"` or `end of line`."""
    name = _terminal_name(name)
    if kind == _BAD:
        return _describe_character(text[:1])
    if text.isspace() and "\n" in text:
        return "end of line"
    shown = _visible(text if len(text) <= 30 else text[:27] + "...")
    if not text or name == text or (name[0] == '"' and "\\" in name):
        return name
    if name[1:-1].lower() == text.lower() and name[0] in "\"'":
        return name[0] + shown + name[0]
    return f"{name} {shown}" if text[0] in "\"'" else f'{name} "{shown}"'


def _describe_character(char: str) -> str:
    import unicodedata

    if char.isascii() and char.isprintable():
        return "character '\"'" if char == '"' else f'character "{char}"'
    shown = f'"{_visible(char)}" ' if char.isprintable() or char in "\t\n\r" else ""
    name = f"U+{ord(char):04X} {unicodedata.name(char, '')}".rstrip()
    described = f"character {shown}({name})" if shown else f"character {name}"
    return described + _CHARACTER_HINTS.get(char, "")


def _describe_expected(expected: set[str], entered: list[int], at: _State) -> list[str]:
    """Words for terminals. If many, an `entered` rule stands for its FIRST set."""
    rules: list[str] = []
    rest = set(expected)
    if len(rest) > _MAX_PLAIN:
        # Of rules that begin alike the outermost comes first, but a start rule last.
        atn, points = at.simulator.atn, sorted([point for point, _ in at.configs])
        found = [_rule_at(atn, entry) for entry in entered]
        found.sort(key=lambda rule: (-rule[2], rule[0]))
        found += [_rule_at(atn, point) for point in points]
        for name, first, _ in sorted(found, key=lambda rule: -len(rule[1])):
            is_named = name not in ("", "start")
            if is_named and first <= expected and len(first & rest) > 2:
                rules.append(name)
                rest -= first
    words = [
        _terminal_name(name) for name in sorted(rest, key=lambda n: (n == "$end", n))
    ]
    if len(rules + words) <= _MAX_LISTED:
        return rules + words
    words = rules + sorted(words, key=_listing_rank)
    return [*words[: _MAX_LISTED - 2], f"one of {len(words) - _MAX_LISTED + 2} more"]


def _listing_rank(word: str) -> int:
    """A sort key: closing punctuation is missing more often than a keyword is."""
    if word[0] not in "\"'" or word[1:-1] in ",;:)]}":
        return 0
    return 1 if word[1].isalpha() else 2


def _rule_at(atn: _TransitionNetwork, entry: int) -> tuple[str, set[str], int]:
    """The rule at a point: its name, its FIRST set, and its number of left corners."""
    if entry not in atn.summaries:
        simulator = atn.simulator()
        closure = simulator.closure(simulator.state_at(entry), -2)
        name = next((name for name, at in atn.rules.items() if at == entry), "")
        # Only with copies:
        name = atn.shown_as.get(name, name)
        corners = len(set(closure.entered))
        atn.summaries[entry] = name.lstrip("_"), closure.terminals(atn), corners
    return atn.summaries[entry]
