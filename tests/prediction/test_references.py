"""Grammars as their references have them need no edit but a directive."""

import ast
from pathlib import Path

import pytest

import llgen
from harness import python_lark, stdlib

HERE = Path(__file__).parent
PROGRAM = """
typedef struct node { struct node *next; unsigned flags : 3; } node;
static int (*handlers[4])(const char *, ...) = { [0] = 0, };
int length(node *list) {
    int count = 0;
    for (node *at = list; at; at = at->next) count += (int) sizeof(node) ? 1 : 0;
    if (list) if (count > 1) return (count) + 1; else return ((node){ .flags = 1 }).flags;
    return count;
}
"""


@pytest.mark.parametrize("path", [HERE / "c11.llg", HERE / "../../grammars/lua.llg"])
def test_every_method_is_short_and_shows_its_rule(path):
    source = llgen.generate(llgen.load(path))
    (parser,) = (
        s for s in ast.parse(source).body if getattr(s, "name", "") == "Parser"
    )
    assert max(method.end_lineno - method.lineno for method in parser.body) < 200
    assert "state = 0" not in source


def test_c_binds_else_to_the_nearest_if():
    tree = llgen.compile(llgen.load(HERE / "c11.llg")).parse(PROGRAM)
    ifs = [node for node in tree.walk() if node.kind == "selection_statement"]
    assert [len(node.children) for node in ifs] == [2, 3]
    kinds = [
        n.children[0].kind for n in tree.walk() if n.kind == "external_declaration"
    ]
    assert kinds == ["declaration", "declaration", "function_definition"]


def test_larks_python_grammar_takes_what_lark_takes():
    found = python_lark.verdicts(stdlib.files()[::150])
    assert found["llgen parses"] > 2 and python_lark.WORSE not in found
