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

from llgen.analysis.sets import Sets
from llgen.grammar.wording import written
from llgen.ir import flow, values
from llgen.ir.liveness import steps_of


def graph_text(entry: flow.Point, sets: Sets) -> str:
    """The points in depth-first order, with tokens named by `sets`."""
    printer = _Printer(sets)
    rows: list[tuple[flow.Point | None, str, flow.Point | None]] = (
        []
    )  # at, text, target
    printed, waiting = set(), [entry]
    while waiting:
        if (point := waiting.pop()) in printed:
            continue
        printed.add(point)
        head, *cases = printer.lines(point)
        steps, targets = map(printer.step, steps_of(point)), flow.successors(point)
        rows.append((point, "; ".join(filter(None, [head, *steps])), None))
        rows += [(None, f"  {c}: ", t) for c, t in zip(cases, targets, strict=False)]
        if not cases and targets and targets[0] in printed:
            rows.append((None, "goto ", targets[0]))
        waiting += reversed(targets)
    jumped_to = {target for _, _, target in rows if target}
    labelled = (at for at, _, _ in rows if at in jumped_to)
    labels: dict[flow.Point | None, str] = {
        at: f"L{number}" for number, at in enumerate(labelled, 1)
    }
    return "".join(
        f"{labels[at] + ': ' if at in labels else ''}{text}{labels.get(target, '')}\n"
        for at, text, target in rows
    )


class _Printer:
    def __init__(self, sets: Sets) -> None:
        self.sets = sets
        self.variables: list[values.Variable] = []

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
                for branch, _ in branches:
                    yield (
                        "stop" if branch.index is None else f"branch {branch.index + 1}"
                    )
            case flow.Switch(edges, default):
                yield "switch"
                for edge in edges:
                    ahead = [f"on {self.trie(edge.ahead)}"] if edge.ahead else []
                    yield " ".join([*ahead, *map(self.test, edge.tests)])
                yield from ["else"] if default else []
            case flow.Do() | flow.Link():
                yield "link" if isinstance(point, flow.Link) else ""

    def tokens(self, kinds: int) -> str:
        return (
            "|".join(self.sets.names(kinds))
            if kinds >= 0
            else f"~{self.tokens(~kinds)}"
        )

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
        value, targets = self.value(step.value), ", ".join(
            map(self.value, step.targets)
        )
        if step.store is values.Store.ASSIGN:
            return f"{targets} = {value}"
        return f"{targets}.{step.store.name.lower()}({value})" if targets else value

    def value(self, value: values.Value) -> str:
        match value:
            case values.Variable(hint):  # primes tell apart those of one name
                self.variables += [value] if value not in self.variables else []
                return hint + "'" * [v for v in self.variables if v.hint == hint].index(
                    value
                )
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
