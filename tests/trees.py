"""Trees in a form that a test can spell."""

import pytest

import llgen

WORDS = "NAME: /[a-z]+/\nNUMBER: /[0-9]+/\n%ignore /\\s+/\n"


def sketch(tree):
    """`kind(child child)` for a node, and the text for a token."""
    if hasattr(tree, "children"):
        return f"{tree.kind}({' '.join(map(sketch, tree.children))})"
    return getattr(tree, "text", str(tree))


def refusal(parser, text, **options):
    with pytest.raises(parser.ParseError) as caught:
        parser.parse(text, **options)
    return caught.value


def diagnostics(text, severity="error", notation="llg", **options):
    report = llgen.check(llgen.loads(text, notation=notation), **options)
    return [each for each in report.diagnostics if each.severity == severity]


def codes(text, severity="error", **options):
    return [each.code for each in diagnostics(text, severity, **options)]
