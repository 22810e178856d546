"""C's typedef names, by the rules of scope. The verdicts are model-labelled."""

import pytest

from harness import bundled
from tests.trees import refusal

# Each is inside a function, where T is a typedef name. The last item is the one judged.
ITEMS = [
    ("T * x;", "declaration"),
    ("int T; T * x;", "expression_statement"),
    ("{ int T; } T * x;", "declaration"),
    ("for (int T = 0; T * 2;) T * x; T * x;", "declaration"),
    ("enum { T }; T * x;", "expression_statement"),
    ("struct s { int T; }; T * x;", "declaration"),
    ("int g(int T, int a[T]); T * x;", "declaration"),
    ("T T, x = T * 2; T * x;", "expression_statement"),
    ("unsigned T; T * x;", "expression_statement"),
    ("const T (y); T * x;", "declaration"),
    ("typedef T (*U)[2], V; V * x;", "declaration"),
    ("T: x;", "label"),
    ("_Atomic (T) * x;", "declaration"),
]


@pytest.fixture(scope="module")
def c():
    return bundled.parser("c")


@pytest.mark.parametrize(("items", "kind"), ITEMS)
def test_a_name_means_what_its_scope_says(c, items, kind):
    tree = c.parse(f"typedef int T; void f(void) {{ {items} }}")
    assert tree.children[-1].children[-1].children[-1].kind == kind


@pytest.mark.parametrize(
    ("head", "kind"),
    [
        ("int f(int T)", "expression_statement"),
        ("int f(int (T))", "declaration"),
        ("int (*f(int T))(int y)", "expression_statement"),
        ("int (*f(int y))(int T)", "declaration"),
    ],
)
def test_a_body_sees_the_parameters_of_its_own_function(c, head, kind):
    tree = c.parse(f"typedef int T; {head} {{ T * x; }} T after;")
    assert tree.children[1].children[-1].children[0].kind == kind


@pytest.mark.parametrize(
    ("expression", "kind"),
    [
        ("(T) - 1", "cast"),
        ("(t) - 1", "binary"),
        ("(T){1}.a - 1", "binary"),
        ("sizeof (T) - 1", "binary"),
        ("sizeof (T){1}[0]", "sizeof"),
    ],
)
def test_a_cast_needs_a_type(c, expression, kind):
    tree = c.parse(f"int x = {expression};", state=c.Scopes({"T"}))
    assert tree.children[0].children[1].children[1].kind == kind


@pytest.mark.parametrize(
    ("text", "column"),
    [
        ("T x;", 1),
        ("typedef int T; int x = T;", 24),
        ("typedef int T; int T;", 20),
        ("void f() { typedef int T; } T x;", 29),
        ("static x;", 8),
    ],
)
def test_refusals(c, text, column):
    assert refusal(c, text).column == column
    assert c.parse_recovering(text)[1][0].column == column


def test_the_state_tells_the_names_of_a_file(c):
    scopes = c.Scopes()
    c.parse_file(bundled.GRAMMARS / "samples/c/ring.c", state=scopes)
    assert scopes.typedef_names == {"size", "ring", "visitor"}


def test_recovery_knows_the_names_declared_after_an_error(c):
    tree, errors = c.parse_recovering("int a = ;\ntypedef int T;\nT b = (T) - 1;")
    assert [error.line for error in errors] == [1]
    assert "cast" in [item.kind for item in tree.walk()]
