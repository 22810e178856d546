"""Any Python expression as a condition, with the opposite that a person would write."""

import ast
import re
import warnings

from llgen.codegen.methods.plan import Condition
from llgen.semantics.python import extent

_OPPOSITES = {
    ast.Eq: ("==", "!="),
    ast.NotEq: ("!=", "=="),
    ast.In: ("in", "not in"),
    ast.NotIn: (r"not\s+in", "in"),
    ast.Is: ("is", "is not"),
    ast.IsNot: (r"is\s+not", "is"),
}


def condition(text: str) -> Condition:
    """`a in b` gets the opposite `a not in b`, and `a or b` gets `not (a or b)`."""
    with warnings.catch_warnings(action="ignore"):
        tree = ast.parse(text, mode="eval").body
    match tree:
        case ast.Compare(left, [operator], [right]) if type(operator) in _OPPOSITES:
            start, end = extent(text, left)[1], extent(text, right)[0]
            old, new = _OPPOSITES[type(operator)]
            between, found = re.subn(old, f" {new} ", text[start:end])
            if found == 1 and "#" not in between:
                between = re.sub(" +", " ", between)
                return Condition(text, text[:start] + between + text[end:])
        case ast.UnaryOp(ast.Not(), operand):
            inner = text[slice(*extent(text, operand))]
            return Condition(
                text, f"({inner})" if _needs_brackets(operand, inner) else inner
            )
    if _needs_brackets(tree, "") and extent(text, tree) == (0, len(text)):
        text = f"({text})"
    return Condition(text, f"not {text}")


def _needs_brackets(tree: ast.expr, text: str) -> bool:
    """Whether it needs brackets as an operand of `and` or `not`."""
    loose = ast.BoolOp | ast.IfExp | ast.Lambda | ast.NamedExpr
    return isinstance(tree, loose) or "\n" in text
