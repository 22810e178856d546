"""A tree for bad input: repair the tokens, parse them, and add what was skipped."""

from __future__ import annotations

from ..parsing.entry import _token_at
from ..trees.source import _Source
from ..trees.tree import Node, Token
from .errors import ParseError
from .messages import _ErrorReporter
from .repair import _remaining_tokens, _Repairer, _TokenSpan

TYPE_CHECKING = False
if TYPE_CHECKING:
    import typing
    from collections import abc

    from ..tables import _Tables
    from ..trees.tree import _Child

_MAX_ATTEMPTS = 5  # how often to repair anew if the parser refuses the last repair


def _recover(
    tables: _Tables,
    start: str,
    error: ParseError,
    build: abc.Callable[[_Source], object],
    scanned: _Source,
) -> tuple[typing.Any, list[ParseError]]:
    """A tree and all the errors of a text on whose tokens the parser raised `error`.

    It repairs the tokens, has `build` parse them, and adds nodes for those it skipped.
    """
    known = {error.offset: error}
    if not error._is_syntax_error:
        try:
            return build(scanned), [error]
        except ParseError as again:
            if not again._is_syntax_error:  # nested too deeply, which no repair changes
                return _error_tree(tables, scanned, start), [error]
    refused = {(error.offset, error.found)} if error._is_syntax_error else set()
    for _ in range(_MAX_ATTEMPTS):
        repairer = _Repairer(tables.lexer, scanned.text, start, refused)
        # Only with contextual:
        if (
            tables.lexer.contextual
        ):  # conditions may have had a say in the tokens so far
            for index, at in enumerate(scanned.offsets()[: scanned.count]):
                if scanned.texts[index] and at < error.offset:
                    repairer.chosen[at] = scanned.kinds[index]
            repairer.guided = getattr(scanned, "kind_after", None)
        source = _source_of(scanned, repairer.run())
        kept = [i for i in range(source.count) if i not in repairer.skipped]
        try:
            tree = build(_source_of(scanned, [repairer.tokens[i] for i in kept]))
        except ParseError as again:
            if not again._is_syntax_error:
                known.setdefault(again.offset, again)
            # Only with reruns:
            elif again._is_unreliable:
                break
            elif (again.offset, again.found) not in refused:
                refused.add((again.offset, again.found))
                continue
            break
        tree = _add_skipped(tables, tree, start, source, kept)
        return tree, _recovery_errors(tables, repairer, source, known)
    errors = _recovery_errors(tables, repairer, source, known)
    return _error_tree(tables, scanned, start), errors


def _error_tree(tables: _Tables, scanned: _Source, start: str) -> Node:
    """The tree of last resort: all the tokens in one error node."""
    tokens = _remaining_tokens(tables.lexer, scanned.text, tables.lexer.begin(start))
    source = _source_of(scanned, tokens)
    error = _error_node(tables, source, 0, source.count)
    return Node(start, [error], source, 0, source.count)


def _source_of(scanned: _Source, tokens: list[_TokenSpan]) -> _Source:
    """The same text with other tokens."""
    kinds, starts = [kind for kind, _, _ in tokens], [start for _, start, _ in tokens]
    texts = [scanned.text[start:end] for _, start, end in tokens]
    source = _Source(scanned.text, scanned.filename, kinds, texts, starts)
    # Only with pickling:
    source.module = scanned.module
    return source


def _recovery_errors(
    tables: _Tables, repairer: _Repairer, source: _Source, known: dict[int, ParseError]
) -> list[ParseError]:
    """The repairer's errors and the parser's `known` ones, in order, one a place."""
    reporter, errors, text = _ErrorReporter(tables, source), dict(known), source.text
    for state, kind, start, end, cursor in repairer.errors:
        error = reporter.error(state, kind, text[start:end], start, cursor.complaint)
        if repairer.gave_up and start == repairer.errors[-1][2]:
            message = f"{error.message}; too many errors, so the rest is not checked"
            error.message, error.args = message, (message,)
        errors.setdefault(start, error)
    # After a predicate's refusal, a repair can blame input that the parser has read.
    first = min([at for at in known if known[at]._is_syntax_error], default=0)
    return [errors[at] for at in sorted(errors) if at >= first or at in known]


def _error_node(tables: _Tables, source: _Source, first: int, stop: int) -> Node:
    written = [index for index in range(first, stop) if source.texts[index]]
    tokens: list[_Child] = [_token_at(tables, source, index) for index in written]
    return Node("error", tokens, source, written[0] if written else first, stop)


def _add_skipped(
    tables: _Tables, tree: typing.Any, start: str, source: _Source, kept: list[int]
) -> object:
    """Point a tree of the `kept` tokens at `source`, and add nodes for the others."""
    import bisect

    stops = [0]  # ending a node at its last text keeps `Node.end` from searching
    for index in range(source.count):
        stops.append(index + 1 if source.texts[index] else stops[-1])
    gaps: list[int] = []  # for each error node, how many kept tokens come before it
    errors: list[Node] = []
    kept, first = [*kept, source.count], 0
    for count, index in enumerate(kept):
        if stops[index] > first:
            gaps.append(count)
            errors.append(_error_node(tables, source, first, index))
        first = index + 1

    root = tree if isinstance(tree, Node) else Node(start, [tree])
    waiting = [(root, 0, len(gaps))]
    while waiting:
        node, low, high = waiting.pop()
        children: list[_Child] = []
        for child in node.children:
            if isinstance(child, (Node, Token)) and child._source is not source:
                first = child._first if isinstance(child, Node) else child._index
                cut = bisect.bisect_right(gaps, first, low, high)
                children += errors[low:cut]
                low, child._source = cut, source
                if isinstance(child, Node):
                    low = bisect.bisect_left(gaps, child._stop, cut, high)
                    waiting.append((child, cut, low))
                else:
                    child._index = kept[first]
            children.append(child)
        node.children = children + errors[low:high]
        stop = kept[node._stop - 1] + 1 if node._stop > node._first else 0
        node._first, node._stop = kept[node._first], stops[stop]
        # The node starts at its first token with text, so inserted ones move up to it.
        first = index = node._first
        while index < node._stop and not source.texts[index]:
            index += 1
        source.starts[first:index] = [source.start(index)] * (index - first)
    root._source, root._first, root._stop = source, 0, stops[-1]
    return root if errors else tree
