"""Lark's rule for which pattern wins: the first that matches."""

from __future__ import annotations

from ..trees.source import _BAD
from .matcher import _Matcher
from .patterns import _Pattern

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..parsing.atn import _State


class _FirstMatcher(_Matcher):
    """Tries the acceptable and the ignored `patterns` in order, and takes the first match.

    `keywords` and `caseless` list, by the kind of a pattern, the literals that it can
    match. Such a match is given as the literal: NAME's match of "if" is an IF. Where the
    pattern is tried, its `keywords` are not tried by themselves.

    A `wanted` literal is ignored by itself, but not as a keyword. `match` gives `~kind`
    for it in the first case.

    Lark's LALR states accept more than can really come, which can change the winner.
    `lark_states` has those that follow some kinds, each as three sets of kinds: what it can
    shift, what else it tries, and those to try though the parser cannot take them.
    """

    def __init__(
        self,
        patterns: list[_Pattern],
        ignored: tuple[int, ...] = (),
        contextual: bool = False,
        keywords: dict[int, tuple[int, ...]] | None = None,
        caseless: dict[int, tuple[int, ...]] | None = None,
        wanted: tuple[int, ...] = (),
        lark_states: dict[int, list[tuple[tuple[int, ...], ...]]] | None = None,
    ) -> None:
        super().__init__(patterns, tuple([~k if k in wanted else k for k in ignored]))
        self.contextual = contextual
        self.always = _mask_of(ignored)
        self.keywords, self.caseless = keywords or {}, caseless or {}
        self.lark_states = {
            kind: [[_mask_of(kinds) for kinds in state] for state in states]
            for kind, states in (lark_states or {}).items()
        }
        self.known: dict[tuple[int, str], list[tuple[_Pattern, list[_Pattern]]]] = {}

    def to_try(self, state: _State, previous: int) -> int:
        acceptable = state.acceptable()
        if previous not in self.lark_states:
            return acceptable
        # Lark's state is the one that fits best. Of several, only what all have counts.
        extra: dict[int, int] = {}
        for shifts, others, patterns in self.lark_states[previous]:
            wrong = shifts & ~acceptable | acceptable & ~(shifts | others)
            misfit = f"{wrong:b}".count("1")
            extra[misfit] = extra.get(misfit, -1) & patterns
        return acceptable | extra[min(extra)]

    def trial_order(
        self, char: str, acceptable: int
    ) -> list[tuple[_Pattern, list[_Pattern]]]:
        found = self.known.get((acceptable, char))
        if found is None:
            mask, found = acceptable | self.always, []
            patterns = [p for p in self.starting_with(char) if mask >> p.kind & 1]
            hosts = [kind for kind in self.keywords if mask >> kind & 1]
            for each in patterns:
                if not any(each.kind in self.keywords[host] for host in hosts):
                    kind = _BAD if each.kind in self.ignored else each.kind
                    own = self.keywords.get(kind, ()) + self.caseless.get(kind, ())
                    found.append((each, [p for p in patterns if p.kind in own]))
            if len(self.known) > 100_000:
                self.known.clear()
            self.known[acceptable, char] = found
        return found

    def match(self, text: str, start: int, acceptable: int) -> tuple[int, int]:
        for pattern, keywords in self.trial_order(text[start], acceptable):
            end = pattern.end(text, start)
            if end > start:
                for keyword in keywords:
                    if len(keyword.literal) == end - start and keyword.end(text, start):
                        return keyword.kind, end
                kind = pattern.kind
                return ~kind if ~kind in self.ignored else kind, end
        # Nothing acceptable matches, so let the error name the longest token here.
        others = self.starting_with(text[start]) if acceptable != -1 else []
        ranks = [(p.end(text, start), bool(p.literal), -p.kind) for p in others]
        end, _, kind = max(ranks, default=(0, False, 0))
        return (-kind, end) if end > start else (_BAD, start)

    # Only with frontier or comments:
    def consulted(self, text: str, start: int, acceptable: int) -> list[_Pattern]:
        found: list[_Pattern] = []
        for pattern, keywords in self.trial_order(text[start], acceptable):
            found += [pattern, *keywords]
            if pattern.end(text, start):
                break
        return found


def _mask_of(kinds: tuple[int, ...]) -> int:
    return sum(1 << kind for kind in kinds)
