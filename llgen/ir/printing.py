"""A flow graph as text, for tests and debugging. This is `s: "a"*`, once decided:

    first = position
    L1: switch
      on "a": L2
      else: L3
    L2: take "a"
    goto L1
    L3: s = s([])
    return s

A line leads to the next, unless it is a `goto`, `fork`, `switch` or `return`.
"""

from collections.abc import Iterator
from itertools import zip_longest

from llgen.analysis.sets import Sets
from llgen.grammar.wording import written
from llgen.ir import flow, values


def graph_text(entry: flow.Point, sets: Sets) -> str:
    """The points in depth-first order, with tokens named by `sets`."""
    printer = _Printer(sets)
    order: dict[flow.Point, None] = {}
    waiting = [entry]
    while waiting:
        if (point := waiting.pop()) not in order:
            order[point] = None
            waiting += reversed(flow.successors(point))
    jumps = {
        point: flow.successors(point)
        for point, below in zip_longest(order, list(order)[1:])
        if isinstance(point, flow.Fork | flow.Switch)
        or flow.successors(point) != [below]
    }
    labelled = (p for p in order if any(p in targets for targets in jumps.values()))
    labels = {point: f"L{number}" for number, point in enumerate(labelled, 1)}
    lines = []
    for point in order:
        head, *cases = printer.lines(point)
        text = "; ".join(filter(None, [head, *map(printer.step, flow.steps_of(point))]))
        lines.append(f"{labels[point]}: {text}" if point in labels else text)
        for case, target in zip_longest(cases, jumps.get(point, ())):
            lines.append((f"  {case}: " if case else "goto ") + labels[target])
    return "".join(f"{line}\n" for line in lines)


class _Printer:
    def __init__(self, sets: Sets) -> None:
        self.sets = sets
        self.primes: dict[str, dict[values.Variable, int]] = {}

    def lines(self, point: flow.Point) -> Iterator[str]:
        """What a point does and, if it is a choice, when it goes to each successor."""
        match point:
            case flow.Take(kinds=kinds):
                yield f"take {self.tokens(kinds)}"
            case flow.Call(rule, min_precedence=least):
                yield f"call {rule}({least or ''})"
            case flow.Only(kinds):
                yield f"only {self.tokens(kinds)}"
            case flow.Guard(tests):
                yield " ".join(["guard", *map(self.test, tests)])
            case flow.Return(value):
                yield f"return {self.value(value)}"
            case flow.Fork(branches):
                yield "fork"
                for index in (branch.index for branch, _ in branches):
                    yield "stop" if index is None else f"branch {index + 1}"
            case flow.Switch(edges, default):
                yield "switch"
                for edge in edges:
                    ahead = [f"on {self.trie(edge.ahead)}"] if edge.ahead else []
                    yield " ".join([*ahead, *map(self.test, edge.tests)])
                yield from ["else"] if default else []
            case flow.Do() | flow.Link():
                yield "link" if isinstance(point, flow.Link) else ""

    def tokens(self, kinds: int) -> str:
        return "~" * (kinds < 0) + "|".join(self.sets.names(max(kinds, ~kinds)))

    def trie(self, trie: flow.Trie) -> str:
        return ", ".join(
            self.tokens(kinds) + (f" then ({self.trie(rest)})" if rest else "")
            for kinds, rest in trie
        )

    def test(self, test: flow.Test) -> str:
        match test:
            case flow.Rank(level):
                return f"if min_precedence <= {level}"
            case flow.Holds(value):
                return f"if {self.value(value)}"
            case flow.Predicted(number=number):
                return f"if predicted {number}"
        return f"if {written(test)}"

    def step(self, step: values.Step) -> str:
        value = self.value(step.value)
        targets = ", ".join(map(self.value, step.targets))
        if step.store is values.Store.ASSIGN:
            return f"{targets} = {value}"
        return f"{targets}.{step.store.name.lower()}({value})" if targets else value

    def value(self, value: values.Value) -> str:
        match value:
            case values.Variable(hint):  # primes tell apart those of one name
                namesakes = self.primes.setdefault(hint, {})
                return hint + "'" * namesakes.setdefault(value, len(namesakes))
            case values.TokenAs(name):
                return name
            case values.Cursor():
                return value.name.lower()
        arguments = list(map(self.value, value.arguments))
        match value.maker:
            case values.MakeList(spliced):
                items = zip(spliced, arguments, strict=True)
                return f"[{', '.join('*' * star + item for star, item in items)}]"
            case values.MakeNode(name) | values.MakeInstance(name):  # without positions
                return f"{name}({', '.join(arguments[:-2])})"
            case values.RunCode(snippet):
                return f"{{ {snippet.code.text.strip()} }}"
            case values.Formula(template):
                return template.format(*arguments)
