"""One choice: which token, or tokens, send which threads on.

Threads that read the same symbol next go on together. Where others clash, the means
are tried in order of how plain the resulting code is: a directive, more lookahead,
and last writing a called rule out in place, so that its beginning can be shared. Branches
for which all that has failed before are predicted instead.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from llgen.analysis.choices import Obstacle, Technique
from llgen.decisions.environment import (
    Environment,
    Option,
    ResolvedClash,
    Rivals,
    stops,
)
from llgen.decisions.groups import Group
from llgen.decisions.predicates import PredicateChooser
from llgen.decisions.prediction.rivals import overlapping, predicting_options
from llgen.decisions.threads import Thread, Threads, Undecided, weight
from llgen.ir import flow
from llgen.ir.flow import Call, Fork, Guard, Return, Trie


class Chooser(PredicateChooser):
    """Works out the options of one state. Raises Undecided if there are none."""

    def __init__(self, environment: Environment, state: Threads) -> None:
        super().__init__(environment, state)
        self.clash: Threads = ()  # the latest pair under study
        self.predicted: list[Rivals] = []
        self.ranked: list[ResolvedClash] = []  # those that precedence has resolved
        self.outer_operators = 0  # taken from stopping, but for those below the minimum

    def is_one_group(self) -> bool:
        return len(self.state) == 1 or len(self.grouped(list(self.state))) == 1

    def options(self) -> list[Option]:
        threads = [
            replace(thread, origin=index, just_parted=False)
            for index, thread in enumerate(self.state)
        ]
        if len(threads) == 1 and isinstance(threads[0].point, Fork):
            operators = self.environment.operators.get(threads[0].point)
            threads = list(self.split(threads[0]))
            if operators:
                *going_on, last = threads
                # Stopping is no rival on these, yet it takes those of low precedence.
                *edges, _ = self.options_of([*going_on, last.limited(~operators)])
                return [*edges, Option(None, (), (last,))]
        return self.options_of(threads)

    def options_of(self, threads: list[Thread]) -> list[Option]:
        while True:
            self.environment.budget.spend(weight(threads))
            self.resolved_clashes = list(self.ranked)
            threads = list(dict.fromkeys(threads))
            plain = [thread for thread in threads if not self.is_guard(thread)]
            self.predicted = self.to_predict(plain)
            earlier = [t for each in self.predicted for some in each[:-1] for t in some]
            groups = self.grouped([t for t in plain if not _is_among(t, earlier)])
            # A hidden predicate has its turn before those that are written after it.
            outranking = self.outranking(threads)
            opened = self.uncovered(plain) or self.opened(groups, outranking)
            opened = opened or self.resolve(groups)
            if not opened:
                alone = [Group([thread], self.tokens(thread)) for thread in earlier]
                return [
                    *self.guard_options(threads, alone + groups, outranking),
                    *self.with_predictions(self.plain_options(groups)),
                ]
            threads = [new for old in threads for new in opened.get(old, (old,))]

    def to_predict(self, threads: list[Thread]) -> list[Rivals]:
        marked = self.environment.predicted
        if not any(t.trail and t.trail[0].branch in marked for t in threads):
            return []
        found = (
            self.environment.order(rivals)
            for rivals in overlapping(threads, self.tokens)
            if any(thread.trail[0].branch in marked for thread in rivals)
        )
        return [rivals for rivals in found if len(rivals) > 1]

    def uncovered(self, threads: list[Thread]) -> dict[Thread, list[Thread]]:
        """Predicted threads that hide a predicate, and what they become."""
        opened: dict[Thread, list[Thread]] = {}
        for alternatives in self.predicted:
            ordered = [thread for some in alternatives for thread in some]
            rivals = [thread for thread in threads if _is_among(thread, ordered)]
            if any(map(self.is_covered, rivals)):
                continue
            for thread in filter(self.hides_guard, rivals):
                if isinstance(thread.point, Fork):
                    opened[thread] = list(self.split(thread))
                elif inlined := self.inlined(Group([thread], 0)):
                    opened |= inlined
                else:  # it cannot be tested before the choice is made
                    tokens = self.tokens(thread)
                    others = (t for t in rivals if t is not thread)
                    other = next(t for t in others if self.tokens(t) & tokens)
                    shared = tokens & self.tokens(other)
                    raise Undecided(thread, other, shared, Obstacle.LOOKAHEAD)
        return opened

    def with_predictions(self, options: Iterable[Option]) -> Iterator[Option]:
        """Each prediction goes right before the option of its last rival."""
        waiting = list(self.predicted)
        for option in options:
            for rivals in [each for each in waiting if _has_any(option, each[-1])]:
                waiting.remove(rivals)
                yield from predicting_options(rivals, self.tokens)
            yield option
        assert not waiting

    def opened(
        self, groups: list[Group], outranking: Mapping[Thread, list[Thread]]
    ) -> dict[Thread, list[Thread]]:
        """Contested threads that hide a choice or a predicate, and what they become."""
        contested = set(self.contested(groups))
        earlier = {thread for some in outranking.values() for thread in some}
        opened: dict[Thread, list[Thread]] = {}
        for group in groups:
            outranks = not earlier.isdisjoint(group.threads)
            if group not in contested and not outranks:
                continue
            match group.point:
                case Fork():
                    opened |= {t: list(self.split(t)) for t in group.threads}
                case Call(rule) if outranks or (
                    rule in self.environment.guarded and self.needs_guard(group, groups)
                ):
                    opened |= self.inlined(group)
        return opened

    def resolve(self, groups: list[Group]) -> dict[Thread, list[Thread]]:
        """Resolves each clash, or returns threads to replace before the next try."""
        contested = self.contested(groups)
        for stop in contested:
            if isinstance(stop.point, Return):
                for go in contested:
                    self.prefer(go, stop)
        contested = self.contested(contested)
        opened: dict[Thread, list[Thread]] = {}
        for one, other in itertools.combinations(contested, 2):
            shared = one.tokens & other.tokens
            pair = one.threads[0], other.threads[0]
            if not shared or pair[0] in opened or pair[1] in opened:
                continue
            self.clash = pair
            self.environment.budget.spend(2 + len(one.threads) + len(other.threads))
            if self.look_ahead(one, other, shared):
                one.rivals.append(other)
                other.rivals.append(one)
            elif limited := self.rank(one, other) or self.rank(other, one):
                opened |= limited
            elif factored := self.factor(one, other):
                opened |= factored
            else:
                raise Undecided(*pair, shared, Obstacle.LOOKAHEAD)
        return opened

    def prefer(self, go: Group, stop: Group) -> None:
        """On a greedy token, going on wins over ending the rule."""
        taken = 0
        for thread in go.threads:
            taken |= self.lookahead.begin.of(thread.point)[0] & thread.allowed
        tokens = taken & stop.tokens & self.environment.greedy
        # Where the notation alone implies it, it is the last resort: an LR parser may
        # have no conflict here, and accept what stopping leads to.
        if tokens & ~self.environment.insists:
            ours = frozenset(self.place(thread, tokens) for thread in go.threads)
            if self.separate(ours, self.places(stop)) is not None:
                tokens &= self.environment.insists
        if tokens:
            stop.tokens &= ~tokens
            go.wins |= tokens
            self.note(go, stop, tokens, Technique.GREEDY)

    def look_ahead(self, one: Group, other: Group, shared: int) -> bool:
        ours, theirs = self.places(one), self.places(other)
        trie = self.separate(ours, theirs)
        if trie is not None:
            self.note(one, other, shared, Technique.LOOKAHEAD, flow.depth_of(trie))
            return True
        keywords = {
            group: sum(
                keyword
                for keyword, names in self.environment.soft.items()
                if keyword & shared
                and names & rival.tokens
                and not names & group.tokens
            )
            for group, rival in ((one, other), (other, one))
        }
        ties = keywords[one] | keywords[other]
        if not ties or self.separate(ours, theirs, ties) is None:
            return False
        for group, rival in ((one, other), (other, one)):
            if keywords[group]:
                group.keywords |= keywords[group]
                self.note(group, rival, keywords[group], Technique.SOFT_KEYWORD)
                if self.environment.predicts_keywords:
                    self.note(group, rival, keywords[group], Technique.PREDICTION)
        return True

    def rank(self, go: Group, stop: Group) -> dict[Thread, list[Thread]]:
        """The threads that lose tokens by yacc's rule of precedence, without those."""
        limited: dict[Thread, list[Thread]] = {}
        for ours, theirs in itertools.product(go.threads, stop.threads):
            shared = go.tokens & stop.tokens & self.tokens(theirs)
            ending, going_on = self.environment.by_levels(ours, theirs, shared)
            self.outer_operators |= ending if flow.is_rank(go.point) else 0
            for winner, loser, lost, technique in (
                (ours, theirs, ending, Technique.SHIFT),
                (theirs, ours, going_on, Technique.REDUCE),
            ):
                if lost:
                    limited[loser] = [limited.get(loser, [loser])[0].limited(~lost)]
                    self.ranked.append(ResolvedClash(winner, loser, lost, technique))
        return limited

    def factor(self, one: Group, other: Group) -> dict[Thread, list[Thread]]:
        """Brings two groups nearer to reading the same symbol."""
        if self.symbol(one.threads[0]) == self.symbol(other.threads[0]):
            cut = self.filter(one.threads[0]) & self.filter(other.threads[0])
            return {
                thread: [
                    part
                    for part in (thread.limited(cut), thread.limited(~cut))
                    if self.tokens(part)
                ]
                for thread in one.threads + other.threads
            }
        begin = self.lookahead.begin
        calls = [
            (self.environment.heights[group.point.rule], group)
            for group, rival in ((one, other), (other, one))
            if isinstance(group.point, Call)
            # Against the end of the rule, only a call that can be empty hides anything.
            and (
                begin.rules[group.point.rule][1] or not isinstance(rival.point, Return)
            )
        ]
        for _, group in sorted(calls, key=lambda call: -call[0]):
            if opened := self.inlined(group):
                return opened
        return {}

    def default(self, groups: list[Group]) -> Group | None:
        """The group that takes all other input: an error will show further on."""
        plain = [group for group in groups if not flow.is_rank(group.point)]
        for group in plain:
            if any(self.lookahead.begin.of(t.point)[1] for t in group.threads):
                return group
        for group in reversed(plain):
            for thread in group.threads:
                turns = thread.trail[len(self.state[thread.origin].trail) :]
                facts = self.environment.facts
                if any(stops(turn.branch, facts, turn.tokens) for turn in turns):
                    return group
        return None

    def plain_options(self, groups: list[Group]) -> Iterator[Option]:
        default = self.default(groups)
        if self.environment.predicts_keywords:
            for group in (each for each in groups if each.keywords):
                yield from self.keyword_options(group, default)
        tested = [group for group in groups if group is not default]
        # Of two that need lookahead, the one with fewer first tokens has the shorter test.
        rivals = iter(
            sorted((g for g in tested if g.rivals), key=lambda g: g.tokens.bit_count())
        )
        done = set()
        for slot in tested:
            group = next(rivals) if slot.rivals else slot
            done.add(group)
            # An operator below min_precedence leaves its input to the later edges.
            later = [r for r in group.rivals if r not in done or flow.is_rank(r.point)]
            ahead = self.test_against(group, later)
            wins = group.wins & flow.sure_tokens(ahead)
            if ahead and flow.is_rank(group.point):
                assert isinstance(group.point, Guard)
                threads = tuple(t.at(*flow.successors(t.point)) for t in group.threads)
                yield Option(ahead, group.point.tests, threads, flow.sure_tokens(ahead))
            elif ahead:
                yield Option(ahead, (), tuple(group.threads), wins)
        if default:
            regained = self.outer_operators
            stopping = (
                replace(t, allowed=t.allowed | regained) for t in default.threads
            )
            yield Option(None, (), tuple(stopping))
        for group in groups:
            for thread in group.threads[1:]:
                first = group.threads[0]
                if shared := self.tokens(first) & self.tokens(thread):
                    resolved = ResolvedClash(first, thread, shared, Technique.FACTORING)
                    self.resolved_clashes.append(resolved)

    def keyword_options(self, group: Group, default: Group | None) -> Iterator[Option]:
        """The edges for the soft keywords that it ties on. Later ones get what is left."""
        keywords, group.keywords = group.keywords, 0
        group.tokens &= ~keywords
        names = tuple(t for r in group.rivals if r is not default for t in r.threads)
        stopping = tuple(default.threads) if default else ()
        rivals = tuple(group.threads), names + stopping
        yield from predicting_options(rivals, lambda _: keywords)
        if flow.is_rank(group.point) and names and stopping:
            # An operator below min_precedence is still a keyword, for an outer level.
            yield from predicting_options((stopping, names), lambda _: keywords)

    def test_against(self, group: Group, later: list[Group]) -> Trie:
        if not later:
            return ((group.tokens, None),) if group.tokens else ()
        lost = 0
        for rival in later:
            lost |= rival.keywords & ~group.keywords
        won = group.keywords
        trie = self.separate(self.places(group), self.places(*later), won, lost)
        assert trie is not None, "each pair was told apart"
        return trie


def _is_among(thread: Thread, ordered: list[Thread]) -> bool:
    """Ordering may have put a limited copy in its place, and factoring cut it in two."""
    return any(t.trail == thread.trail and t.allowed & thread.allowed for t in ordered)


def _has_any(option: Option, threads: Threads) -> bool:
    return any(
        ours.trail[: len(theirs.trail)] == theirs.trail
        for ours in option.threads
        for theirs in threads
    )
