"""One expression that finds where each token of a mode ends, made from their automata.

It need not tell the tokens apart, so keywords vanish into the names that hold them.
"""

import functools
from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from dataclasses import dataclass

from llgen.grammar import intervals
from llgen.grammar.budget import Budget, OverBudget
from llgen.grammar.graphs import components, reachable, reaching
from llgen.grammar.intervals import Ranges
from llgen.lexing.antlr_order import is_orderly
from llgen.lexing.token_pattern import TokenPattern
from llgen.regex import regexes
from llgen.regex.dfa import Dfa, Member, determinized, language, letters_of, minimal
from llgen.regex.elimination import expression
from llgen.regex.nfa import Nfa
from llgen.regex.possessive import possessive
from llgen.regex.regexes import (
    END_OF_TEXT,
    Alternation,
    Atom,
    Concat,
    Lookaround,
    Loop,
    Node,
)
from llgen.regex.unrolling import any_number

_STEPS = 1_000_000
_MAX_STATES = 5_000  # of one pattern


@dataclass(frozen=True)
class Finder:
    """After all that `skip` takes, `tokens` takes the longest match of any pattern.

    Unless it `is_complete`, it takes nothing at some places, where the patterns must be
    compared. With `sifts`, it also finds ignored text. `losers` are the patterns that never
    win, each with one that wins over it.
    """

    tokens: tuple[Node, ...]
    skip: Node
    is_complete: bool
    sifts: bool
    losers: dict[TokenPattern, TokenPattern]


def plan_finder(patterns: Sequence[TokenPattern]) -> Finder:
    """`patterns` are in the order that resolves ties."""
    members = {p: member for p in patterns if (member := _member(p))}
    with suppress(OverBudget):
        return _Planner(patterns, members).finder()
    # Most likely one token is to blame, and literals never are.
    with suppress(OverBudget):
        return _Planner(
            patterns, {f: m for f, m in members.items() if f.literal}
        ).finder()
    return Finder((regexes.one_of(()),), regexes.EMPTY, False, False, {})


def _member(pattern: TokenPattern) -> Member | None:
    if pattern.automaton:
        return Member(pattern.automaton, as_re=False)
    if regexes.is_plain(pattern.node) and (
        pattern.exhaustive or is_orderly(pattern.node)
    ):
        with suppress(OverBudget):
            return Member(
                Nfa(pattern.node, Budget(_MAX_STATES)), not pattern.exhaustive
            )
    return None


class _Planner:
    def __init__(
        self, patterns: Sequence[TokenPattern], members: dict[TokenPattern, Member]
    ) -> None:
        self._budget = Budget(_STEPS)
        self._rank = {pattern: index for index, pattern in enumerate(patterns)}
        self._members = members
        self._letters = letters_of([member.nfa for member in members.values()])
        others = (p for p in patterns if p not in members)
        self._unknown = intervals.union(r for p in others for r in p.initials)
        self._losers: dict[TokenPattern, TokenPattern] = {}
        literals = [p for p in members if p.literal and not _is_skipped(p)]
        self._determinize([p for p in members if not p.literal or _is_skipped(p)])
        places = {p: self._place(p) for p in literals}
        self._apart = [p for p in literals if places[p] == "apart"]
        if inside := [p for p in literals if places[p] == "inside"]:
            self._determinize(
                sorted(self._patterns + inside, key=self._rank.__getitem__)
            )

    def _determinize(self, patterns: list[TokenPattern]) -> None:
        self._patterns = patterns
        members = [self._members[p] for p in patterns]
        self._moves, self._standings = determinized(
            members, self._letters, self._budget
        )

    def _winner(self, state: int) -> TokenPattern | None:
        matching = self._standings[state].matching
        return self._patterns[matching[0]] if matching else None

    def _place(self, literal: TokenPattern) -> str:
        """Whether the patterns find its text anyway, or never as much, or it depends."""
        states, is_all = {0}, True
        node = literal.node
        for atom in node.parts if isinstance(node, Concat) else (node,):
            assert isinstance(atom, Atom)
            mask, moves = self._letters.masks[atom.chars], self._moves
            is_all = is_all and all(not mask & ~sum(moves[s].values()) for s in states)
            states = {t for s in states for t, own in moves[s].items() if own & mask}
            if any(map(self._is_delicate, states)):
                return "inside"
        winners = list(map(self._winner, sorted(states)))
        if not (is_all and all(winners)):
            return "inside" if states else "apart"
        if all(each and self._rank[each] < self._rank[literal] for each in winners):
            self._losers[literal] = winners[0] or literal
        return "covered"

    def _is_delicate(self, state: int) -> bool:
        _, wants_end, recurses = self._standings[state]
        return wants_end or recurses or _is_skipped(self._winner(state))

    def finder(self) -> Finder:
        states = range(1, len(self._moves))
        winners = {
            state: pattern for state in states if (pattern := self._winner(state))
        }
        # Ignored text can be passed over at once unless it may be the start of a token.
        kept = [state for state, pattern in winners.items() if not _is_skipped(pattern)]
        found = winners.keys() & reaching(kept, self._moves)
        try:
            tokens = _options(self._expression(found.__contains__))
        except OverBudget:
            tokens = self._one_by_one()
        skipped = self._expression((winners.keys() - found).__contains__)
        apart = [self._members[p] for p in self._apart]
        literals = expression(
            language(apart, self._letters, self._budget), self._budget
        )
        options = [*_options(literals), *tokens] or [regexes.one_of(())]
        options = list(map(possessive, options))
        doubts = self._doubts()
        if doubts:
            guard = Lookaround(regexes.either(doubts), negated=True)
            options = [Concat((guard, regexes.either(options)))]
        has_empty = bool(self._standings[0].matching)
        return Finder(
            tuple(options),
            possessive(_skip(_options(skipped), doubts)),
            is_complete=not (doubts or has_empty),
            sifts=any(_is_skipped(winners[state]) for state in found),
            losers=self._losers | self._never_winning(winners),
        )

    def _expression(self, accepts: Callable[[int], bool]) -> Node | None:
        dfa = minimal(self._letters, self._moves, accepts)
        return expression(dfa, Budget(_STEPS // 10))

    def _one_by_one(self) -> list[Node]:
        """An option for each pattern, after those that can go further than it does.

        Patterns that can each go further than the other share one, and so do the literals
        with one initial. Where that is still too large, the patterns must be compared.
        """
        groups: dict[Hashable, set[int]] = {}
        for index, pattern in enumerate(self._patterns):
            groups.setdefault(
                pattern.initials if pattern.literal else pattern, set()
            ).add(index)
        keys = {index: key for key, own in groups.items() for index in own}
        matched = [{keys[i]: None for i in s.matching} for s in self._standings]
        ends: dict[Hashable, list[int]] = {key: [] for key in groups}
        for state, own in enumerate(matched):
            for key in own:
                ends[key].append(state)

        @functools.cache
        def further(key: Hashable) -> list[Hashable]:
            def onward(state: int) -> list[int]:
                return [t for t in self._moves[state] if key not in matched[t]]

            states = reachable(ends[key], onward)[len(ends[key]) :]
            self._budget.spend(len(states) // 8)
            return list(dict.fromkeys(other for s in states for other in matched[s]))

        found: list[Node] = []
        for cycle in components(groups, further):
            patterns = [self._patterns[index] for key in cycle for index in groups[key]]
            node = patterns[0].node
            if (
                len(patterns) == 1
                and not patterns[0].exhaustive
                and regexes.widths(node)[0]
            ):
                found.append(node)
                continue
            try:
                states = {state for key in cycle for state in ends[key]} - {0}
                found += _options(self._expression(states.__contains__))
            except OverBudget:
                initials = (pair for p in patterns for pair in p.initials)
                self._unknown = intervals.union((*self._unknown, *initials))
        return found

    def _doubts(self) -> list[Node]:
        """What stands where a recursion, the end of the text or another pattern may count."""
        found: list[Node] = [regexes.one_of(self._unknown)] if self._unknown else []
        if recursions := self._expression(lambda s: self._standings[s].recurses):
            found.append(recursions)
        if ends := self._expression(lambda state: self._standings[state].wants_end):
            found.append(Concat((regexes.Group(possessive(ends)), END_OF_TEXT)))
        return found

    def _never_winning(
        self, winners: dict[int, TokenPattern]
    ) -> dict[TokenPattern, TokenPattern]:
        if any(standing.recurses for standing in self._standings):
            return {}
        losers = {}
        for pattern in self._patterns:
            if pattern not in winners.values() and not pattern.automaton:
                pair = [self._members[pattern]]
                if other := self._rival(language(pair, self._letters, self._budget)):
                    losers[pattern] = other
        return losers

    def _rival(self, own: Dfa) -> TokenPattern | None:
        """The winner on a shortest text of a pattern's own."""

        def steps(pair: tuple[int, int]) -> list[tuple[int, int]]:
            ours, all_ = own.moves[pair[0]].items(), self._moves[pair[1]].items()
            return [(a, b) for a, mask in ours for b, other in all_ if mask & other]

        ends = (b for a, b in reachable([(0, 0)], steps) if b and a in own.accepting)
        return next(map(self._winner, ends), None)


def _is_skipped(pattern: TokenPattern | None) -> bool:
    return pattern is not None and pattern.token.ignored and not pattern.token.commands


def _options(node: Node | None) -> list[Node]:
    return (
        []
        if node is None
        else [*node.parts] if isinstance(node, Alternation) else [node]
    )


def _skip(options: list[Node], doubts: list[Node]) -> Node:
    """Any number of these, with white space outside of the slow general loop."""
    doubtful: Ranges = intervals.union(r for d in doubts for r in regexes.initials(d))
    runs: Ranges = ()
    others: list[Node] = []
    for option in options:
        is_doubtful = intervals.intersection(regexes.initials(option), doubtful)
        match option:
            case Loop(Atom(chars), 1, None) | Atom(chars) if not is_doubtful:
                runs = intervals.union(runs + chars)
            case _ if is_doubtful:
                others.append(
                    Concat((Lookaround(regexes.either(doubts), negated=True), option))
                )
            case _:
                others.append(option)
    space = Loop(regexes.one_of(runs), 0, None) if runs else regexes.EMPTY
    return any_number(space, others)
