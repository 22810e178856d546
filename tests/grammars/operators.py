"""Arithmetic as calc.llg and python.llg name it, and as Python's ast does."""

import ast

KINDS = {
    ast.Add: "add",
    ast.Sub: "subtract",
    ast.Mult: "multiply",
    ast.Div: "divide",
    ast.FloorDiv: "floor_divide",
    ast.Mod: "modulo",
    ast.MatMult: "matrix_multiply",
    ast.Pow: "power",
    ast.UAdd: "positive",
    ast.USub: "negative",
    ast.Invert: "invert",
    ast.BitOr: "bitwise_or",
    ast.BitXor: "bitwise_xor",
    ast.BitAnd: "bitwise_and",
    ast.LShift: "shift_left",
    ast.RShift: "shift_right",
}


def random_expression(rng, infix, prefix, size):
    if size == 1:
        text = rng.choice(["x", "y", "2", "0.5"])
    else:
        cut = rng.randint(1, size - 1)
        left = random_expression(rng, infix, prefix, cut)
        right = random_expression(rng, infix, prefix, size - cut)
        text = f"{left} {rng.choice(infix)} {right}"
    if rng.random() < 0.2:
        text = f"({text})"
    while rng.random() < 0.2:
        text = rng.choice(prefix) + text
    return text


def nested(tree):
    """A tree as tuples of a kind and the children, with a token as its text."""
    if hasattr(tree, "children"):
        return (tree.kind, *map(nested, tree.children))
    return tree.text


def grouped_by_python(text):
    def convert(node):
        if isinstance(node, ast.BinOp):
            return KINDS[type(node.op)], convert(node.left), convert(node.right)
        if isinstance(node, ast.UnaryOp):
            return KINDS[type(node.op)], convert(node.operand)
        return ast.unparse(node)

    return convert(ast.parse(text, mode="eval").body)
