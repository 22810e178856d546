"""What holds for any generated parser on any text. Only ParseError may come out."""

import contextlib
from collections.abc import Iterable
from itertools import pairwise
from types import ModuleType
from typing import Any


def placed(parser: ModuleType, value: Any) -> Any:
    """A value in a form to compare: for a tree, each part with its place."""
    if not isinstance(value, (parser.Node, parser.Token)):
        return repr(value)
    names = "kind", "text", "start", "end", "line", "column", "end_line", "end_column"
    return [[getattr(item, name) for name in names] for item in value.walk()]


def streamed(parser: ModuleType, chunks: Iterable[str], **options: Any) -> list[Any]:
    """Each item with its places, and last the error, if any."""
    found = []
    try:
        for item in parser.parse_each(chunks, **options):
            found.append(placed(parser, item))
    except parser.ParseError as error:
        found.append((str(error), error.offset, error.expected))
    return found


def check_recovery(parser: ModuleType, text: str) -> None:
    """Recovery agrees with `parse`."""
    tree, errors = parser.parse_recovering(text)
    parser.to_json(tree)
    with contextlib.suppress(parser.ParseError):
        parser.tokenize(text)
    error = _refusal(parser, text)
    assert str(error) in map(str, errors) if error else not errors


def check_stream(parser: ModuleType, text: str, size: int) -> None:
    """Chunks of a size give what the whole text gives, and a sentence is one item."""
    cuts = range(0, len(text) + size, size)
    items = streamed(parser, [text])
    pieces = streamed(parser, (text[a:b] for a, b in pairwise(cuts)))
    assert _unworded(pieces) == _unworded(items)
    with contextlib.suppress(parser.ParseError):
        parser.parse_prefix(text, min(size, len(text)))
    # In context, the tokens that could begin the next item are tried too.
    may_differ = parser._LEXER.contextual or _has_larks_line_ends(parser)
    if may_differ or _refusal(parser, text):
        return
    if any(token.text.strip() for token in parser.tokenize(text)):
        (item,), whole = items, placed(parser, parser.parse(text))
        # An item ends with its last token, and so do the tokens that have no text.
        assert item == whole or [r[:2] for r in item] == [r[:2] for r in whole]


def check_prompt(parser: ModuleType, text: str, size: int) -> None:
    """A sentence is complete, and its beginnings are sentences or incomplete."""
    parser.complete(text)
    is_incomplete = parser.is_incomplete(text)
    if _refusal(parser, text):
        return
    assert not is_incomplete
    if _has_larks_line_ends(parser):
        return
    for stop in range(size % 7, len(text), size + len(text) // 10):
        error = _refusal(parser, text[:stop])
        is_rejected = error and not error.expected  # by an action, which does not run
        assert is_rejected or parser.is_incomplete(text[:stop]) == bool(error), stop


def _unworded(items: list[Any]) -> list[Any]:
    """What is said of bad text depends on how much after it has been read."""
    return [item[1:] if isinstance(item, tuple) else item for item in items]


def _has_larks_line_ends(parser: ModuleType) -> bool:
    """`parse` tries those first, while streams and prompts know only llgen's own."""
    return hasattr(parser, "_IndenterScanner")


def _refusal(parser: ModuleType, text: str) -> Any:
    try:
        parser.parse(text)
    except parser.ParseError as error:
        return error
    return None
