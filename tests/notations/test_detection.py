import pytest

from llgen.notations import read_text


@pytest.mark.parametrize(
    "name, text, notation",
    [
        ("g.llg", 'a: "x"', "llg"),
        ("g.lark", 'a: "x"', "lark"),
        ("g.LARK", '?a.2: "x"', "lark"),
        ("g.txt", '// a = b\na: "::=" B\nB: /x/', "llg"),
        ("g.txt", "# it's pgen\na: 'x' [B]", "pgen"),
        ("g.txt", "S -> a", "bnf"),
        ("g.txt", "S = a S | b", "bnf"),
        ("g.ebnf", '<a> ::= "x"*', "bnf"),
        ("g.ebnf", 'a ::= "x" {a} [a]', "bnf"),
        ("g.ebnf", 'a ::= "x" a*', "w3c"),
        ("g.ebnf", "a ::= [abc] | 'x'", "w3c"),
        ("g.ebnf", "[1] a ::= #x20", "w3c"),
        ("g.ebnf", 'a = "x", a;', "iso"),
        ("g.ebnf", 'a b = "x".', "iso"),
        ("g.ebnf", '(* a, b; c *) a = "," ";" a.', "wirth"),
        ("g.bnf", 'a ::= "x" a*', "bnf"),
        ("g.bnf", "a ::= [a-z]+", "w3c"),
        ("g.bnf", 'a = "x", a;', "iso"),
        ("g.llg", "<a> ::= b", "bnf"),
    ],
)
def test_extension_and_content(name, text, notation):
    assert read_text(text, name=name).notation == notation


def test_a_named_notation_overrides_both():
    assert read_text('a ::= "x"', name="g.llg", notation="wirth").notation == "wirth"


def test_an_unknown_notation_is_the_callers_fault():
    with pytest.raises(ValueError, match="unknown notation 'yacc'"):
        read_text("a: b", notation="yacc")


@pytest.mark.parametrize("code", ['x = "a"\n    y = "b"', "x = 1, 2\n    y = 3"])
def test_the_assignments_of_a_python_block_are_no_rules(code):
    assert read_text(f'%python {{\n    {code}\n}}\nstart: "a"\n').notation == "llg"
