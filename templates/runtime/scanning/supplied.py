"""Tokens that come from the caller's own lexer."""

from __future__ import annotations

import itertools

from ..trees.source import _BAD, _place_after, _Source

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections import abc

    from .lexer import _Lexer


def _supplied(lexer: _Lexer, tokens: abc.Iterable[abc.Sequence[object]]) -> _Source:
    """Lays the tokens out as a text, as near to their given places as they fit."""
    kinds: list[int] = []
    parts: list[str] = []  # a gap, a token, a gap, and so on
    places: dict[int, tuple[int, int]] = {}
    known: dict[tuple[str | None, str], int] = {}
    at_line, at_column, complaint = 1, 1, None
    for token in tokens:
        name, word, place = _unpack_token(token)
        kind = known.get((name, word))
        if kind is None:
            kind = known[name, word] = _supplied_kind(lexer, name, word)
        if kind in lexer.ignored:
            continue
        gap = " " if at_column > 1 else ""
        line, column = place or (at_line, at_column + len(gap))
        if line > at_line:
            gap = "\n" * min(line - at_line, 100) + " " * min(column - 1, 200)
        elif column >= at_column:
            gap = " " * min(column - at_column, 200)
        if place is not None:
            places[len(kinds)] = place
        kinds.append(kind)
        parts += gap, word
        at_line, at_column = _place_after(word, line, column)
        if kind == _BAD:
            what = f"literal {word[:40]!r}" if name is None else f"token {name}"
            complaint = f"the grammar has no {what}"
            break
    starts = [*itertools.accumulate(map(len, parts))][::2]
    source = _Source("".join(parts), None, kinds, parts[1::2], starts, complaint)
    source.places = places
    return source


def _unpack_token(token: object) -> tuple[str | None, str, tuple[int, int] | None]:
    if isinstance(token, (tuple, list)) and len(token) in (2, 4):
        name, word = token[0], token[1]
        if (name is None or isinstance(name, str)) and isinstance(word, str):
            if len(token) == 2:
                return name, word, None
            if isinstance(token[2], int) and isinstance(token[3], int):
                return name, word, (token[2], token[3])
    raise TypeError(
        f"a token is (kind, text) or (kind, text, line, column), not {token!r}"
    )


def _supplied_kind(lexer: _Lexer, name: str | None, word: str) -> int:
    patterns = lexer.matcher.starting_with(word[0]) if word else []
    # Only with modes:
    for matcher in lexer.matchers[1:] if word else []:
        patterns = patterns + matcher.starting_with(word[0])
    spelled = [p for p in patterns if p.matches_whole(word)]
    literals = [pattern.kind for pattern in spelled if pattern.literal]
    if name is None:
        return literals[0] if literals else _BAD
    # Only with pieces:
    if name in lexer.pieces:
        return next((p.kind for p in spelled if p.kind in lexer.pieces[name]), _BAD)
    if name not in lexer.names[_BAD + 1 :]:
        return _BAD
    kind = lexer.names.index(name, _BAD + 1)
    if literals and kind not in literals and kind not in lexer.ignored:
        # A name may be a keyword, but not a string whose quotes were taken off.
        own = [pattern for pattern in lexer.patterns if pattern.kind == kind]
        is_word = word[0].isalpha() or word[0] == "_"
        if is_word and (not own or any(pattern in spelled for pattern in own)):
            return literals[0]
    return kind
