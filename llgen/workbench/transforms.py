"""The classroom transformations, on plain productions. Each keeps the language."""

from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import suppress
from os.path import commonprefix

from llgen.analysis.productions import Bodies, Body, Productions, used_rules
from llgen.grammar.budget import Budget, OverBudget
from llgen.grammar.limits import MAX_SYMBOLS

Rules = dict[str, list[Body]]
# A name that nothing has yet, from the rule that it comes out of and what it is for.
Namer = Callable[[str, str], str]


def drop_useless(rules: Bodies, roots: Iterable[str]) -> Rules:
    """Without the rules that derive no sentence, then those that no root reaches."""
    return used_rules(_drop_unproductive(rules), roots)


def _drop_unproductive(rules: Bodies) -> Rules:
    useless = rules.keys() - Productions.of(rules).shortest
    return {
        name: [body for body in bodies if useless.isdisjoint(body)]
        for name, bodies in rules.items()
        if name not in useless
    }


def remove_left_recursion(
    rules: Bodies, namer: Callable[[], Namer], fixed: Collection[str] = ()
) -> Rules:
    """Paull's algorithm, within each group that has no rule in `fixed`; or OverBudget.

    The textbook form is tried first. It can fail on recursion that hides behind
    nullable symbols, and then those are first split into their empty and other cases.
    `namer` makes a fresh Namer for each of the two attempts.
    """

    def removable(rules: Bodies) -> list[list[str]]:
        groups = Productions.of(rules).left_recursive_groups()
        return [group for group in groups if set(group).isdisjoint(fixed)]

    groups = removable(rules)
    if not groups:
        return {name: list(bodies) for name, bodies in rules.items()}
    with suppress(OverBudget):
        result = _Remover(rules, namer(), fixed, careful=False).run(groups)
        if not removable(result):
            return result
    return _Remover(rules, namer(), fixed, careful=True).run(groups)


class _Remover:
    def __init__(
        self, rules: Bodies, namer: Namer, fixed: Collection[str], *, careful: bool
    ) -> None:
        self.rules = {name: list(bodies) for name, bodies in rules.items()}
        self.namer = namer
        self.careful = careful
        lengths = Productions.of(rules).length
        self.nullable = {name for name in rules if not lengths[name]}.difference(fixed)
        self.solid: dict[str, str] = {}  # a nullable rule, and its form without ε
        self.wanted: list[str] = []
        self.budget = Budget(MAX_SYMBOLS)

    def run(self, groups: list[list[str]]) -> Rules:
        for group in groups:
            self.remove(group)
        for name in self.wanted:
            if self.solid[name] not in self.rules:
                self.rules[self.solid[name]] = self.without_empty(self.rules[name])
        return _drop_unproductive(self.rules)

    def remove(self, group: list[str]) -> None:
        if self.careful:
            group = [self.expose(name) for name in group]
        rank = {name: index for index, name in enumerate(group)}
        for name in group:
            bodies: list[Body] = []
            stack = self.rules[name][::-1]
            substituted: set[Body] = set()
            while stack:
                body = stack.pop()
                if body and rank.get(body[0], len(group)) < rank[name]:
                    if body not in substituted:
                        substituted.add(body)
                        starts = reversed(self.rules[body[0]])
                        stack += self.charged(start + body[1:] for start in starts)
                else:
                    bodies.append(body)
            self.remove_direct(name, list(dict.fromkeys(bodies)))

    def remove_direct(self, name: str, bodies: list[Body]) -> None:
        """A → A α | β  becomes  A → β A'  and  A' → α A' | ε."""
        seeds = [body for body in bodies if body[:1] != (name,)]
        tails = [body[1:] for body in bodies if body[:1] == (name,) and body[1:]]
        if self.careful:
            tails = self.without_empty(tails)
        if tails:
            primed = self.namer(name, "tail")
            self.nullable.add(primed)
            self.rules[primed] = [*((*tail, primed) for tail in tails), ()]
            seeds = [(*seed, primed) for seed in seeds]
        self.rules[name] = seeds

    def expose(self, name: str) -> str:
        """Gives the rule, or its form without ε, only bodies whose first symbol reads."""
        bodies = self.without_empty(self.rules[name])
        solid = self.solid_form(name)
        self.rules[solid] = bodies
        if solid != name:
            self.rules[name] = [(solid,), ()]
        return solid

    def without_empty(self, bodies: Iterable[Body]) -> list[Body]:
        def cases(body: Body) -> Iterator[Body]:
            for index, symbol in enumerate(body):
                yield (self.solid_form(symbol), *body[index + 1 :])
                if symbol not in self.nullable:
                    break

        return list(dict.fromkeys(self.charged(c for b in bodies for c in cases(b))))

    def solid_form(self, symbol: str) -> str:
        if symbol in self.nullable and symbol not in self.solid:
            self.solid[symbol] = self.namer(symbol, "nonempty")
            self.wanted.append(symbol)
        return self.solid.get(symbol, symbol)

    def charged(self, bodies: Iterable[Body]) -> Iterator[Body]:
        for body in bodies:
            self.budget.spend(len(body) + 1)
            yield body


def left_factor(rules: Bodies, namer: Namer, fixed: Collection[str] = ()) -> Rules:
    """A → α β | α γ  becomes  A → α A'  and  A' → β | γ, for the longest α."""
    result: Rules = {}
    queue = [(name, list(bodies)) for name, bodies in rules.items()]
    for name, bodies in queue:
        if name in fixed:
            result[name] = bodies
            continue
        groups: dict[Body, list[Body]] = {}
        for body in dict.fromkeys(bodies):
            groups.setdefault(body[:1], []).append(body)
        result[name] = []
        for first, *others in groups.values():
            if not others:
                result[name].append(first)
                continue
            shared = len(commonprefix([first, *others]))
            primed = namer(name, "rest")
            result[name].append((*first[:shared], primed))
            rests = [body[shared:] for body in (first, *others)]
            queue.append((primed, sorted(rests, key=lambda rest: not rest)))
    return result
