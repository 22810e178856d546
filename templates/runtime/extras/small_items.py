"""The quick way through a stream of many small items, for the bulk scanner."""

from __future__ import annotations

import itertools
import operator

from ..scanning.patterns import _compile
from ..trees.source import _place_after, _Source

TYPE_CHECKING = False
if TYPE_CHECKING:
    import typing
    from collections import abc

    from .items import _Items


def _small_items(items: _Items) -> abc.Iterator[_Source]:
    """The sources of the items ahead, while each lies in one window and is beyond doubt.

    No token's offset is worked out: an item's text is its tokens and gaps, joined.
    """
    scanner: typing.Any = items.tables.scanner
    feed, split = items.feed, _compile(scanner.splitter).split
    while True:
        offset, base, filename = feed.cursor.offset, feed.base, items.filename
        window, opening = feed.text[offset:], items.tables.atn.initial_state(
            items.start
        )
        if scanner.declines(window):
            return
        parts = split(window)  # for each token: nothing, the gap before it, and itself
        texts = parts[2::3]
        while texts and not texts[-1]:
            texts.pop()
        kinds, clear = scanner.bulk.classify(texts), feed.frontier.suspect(offset)
        first, place, count = 0, items.place, len(kinds)
        ahead, state = iter(kinds), opening
        while True:
            try:
                for kind in ahead:
                    state = state.after[kind]
                stop = count
            except KeyError:
                after = state.advance(kind)
                if after is not None:
                    state = after
                    continue
                stop = count - operator.length_hint(ahead) - 1
            own = parts[3 * first : 3 * stop]
            text, acceptable = "".join(own), state.acceptable()
            seen = offset + len(text)
            if acceptable != 1:  # only the next token shows that the item is over
                seen += len(parts[3 * stop + 1] if stop < count else window) + 1
            if stop == first or not acceptable & 1 or seen > clear:
                break
            source = _Source(text, filename, kinds[first:stop], texts[first:stop], [])
            source.locate = _locator(own)
            source.base, source.origin = base + offset, place
            yield source
            offset, place = offset + len(text), _place_after(text, place[0], place[1])
            first, after = stop, opening.advance(kinds[stop]) if stop < count else None
            if after is None:
                break
            state = after
        items.offset, items.place = base + offset, place
        feed.cursor = feed.cursor.at(offset)
        feed.release(0, items.offset)
        # To scan a short rest again with the next chunk is cheaper than to keep its tokens.
        is_waiting = stop == count and (stop == first or not state.acceptable() & 1)
        is_short = 2 * (len(feed.text) - offset) <= len(window)
        if feed.chunks is None or not (is_waiting and is_short):
            return
        feed.read_on()


def _locator(parts: list[str]) -> abc.Callable[[str], list[int]]:
    return lambda text: [*itertools.accumulate(map(len, parts))][1::3]
