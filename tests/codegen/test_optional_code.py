"""A module carries only the statements of the runtime that its grammar can use."""

import pytest

import llgen
from llgen.codegen import runtime
from llgen.codegen.optional_code import FEATURES, marked_names, specialized
from tests.trees import WORDS

BODY = """\
def f(x):
    if x:
        one()
    # Only with a or b:
    else:
        two(
            x,
        )

        # Only with c:
        three()
    return x


# Only with c:
def g():
    pass"""
ALWAYS = "def f(x):\n    if x:\n        one()\n"
ELSE = "    else:\n        two(\n            x,\n        )\n"


@pytest.mark.parametrize(
    ("features", "expected"),
    [
        ("", f"{ALWAYS}    return x"),
        ("b", f"{ALWAYS}{ELSE}    return x"),
        ("c", f"{ALWAYS}    return x\n\n\ndef g():\n    pass"),
        (
            "ac",
            f"{ALWAYS}{ELSE}\n        three()\n    return x\n\n\ndef g():\n    pass",
        ),
    ],
)
def test_a_marker_governs_the_next_statement_or_clause(features, expected):
    assert specialized(BODY, set(features)) == expected


def test_every_marker_is_well_formed_and_names_a_file_or_a_feature():
    """A misspelt name would drop its code from every module."""
    paths = runtime.paths()
    for path in paths.values():
        for line in path.read_text(encoding="utf-8").splitlines():
            if "Only with" in line:
                after_import = [line.rpartition("# Only with ")[2]]
                names = marked_names(line) if line.endswith(":") else after_import
                assert names and set(names) <= {*FEATURES, *paths}, line


@pytest.mark.parametrize(
    ("code", "rule"),
    [
        ("def _error_children", "s: name=NAME -> Named"),
        ("subject, tested, yes, no", "s: &(NAME NAME) NAME+ | NAME"),
        ("self.guided", '%contextual\ns: "if" NAME'),
    ],
)
def test_only_a_grammar_with_a_feature_gets_its_code(code, rule):
    plain, featured = (
        llgen.generate(llgen.loads(f"{text}\n{WORDS}")) for text in ("s: NAME", rule)
    )
    assert code in featured and code not in plain
    assert "Only with" not in plain + featured
