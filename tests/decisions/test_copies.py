"""A copy of a rule has an identity of its own, whatever the rules are called."""

import llgen
from tests.trees import diagnostics, refusal, sketch


def compiled(text, **options):
    return llgen.compile(llgen.loads(text, notation="bnf"), **options)


def test_a_name_with_a_number_sign_is_no_copy():
    text = """<s> ::= <item #1> <t>
<item #1> ::= "a" | "a"  "b"
<t> ::= "b" | ""
%greedy "b"
"""
    notes = diagnostics(text, "note", "bnf")
    assert "<item #1>" in notes[0].message
    assert sketch(compiled(text).parse("abb")) == "s(item #1(a b) t(b))"


def test_a_copy_does_not_take_the_name_of_a_rule():
    text = """<s> ::= "x" <a> "a" "a" | "y" <a> "b" "a" | <a #2>
<a> ::= "c" <a> | "b" | ""
<a #2> ::= "z"
"""
    parser = compiled(text, k=2)
    trees = [sketch(parser.parse(each)) for each in ("xbaa", "yba", "z")]
    assert trees == ["s(x a(b) a a)", "s(y a() b a)", "s(a #2(z))"]


def test_messages_give_the_name_as_written():
    letters = " | ".join(f'"{letter}"' for letter in "defghijklmno")
    named = compiled(f'<s> ::= "x" <item #1>\n<item #1> ::= {letters}\n')
    assert "expected item #1," in str(refusal(named, "x"))
    copied = compiled(
        '<s> ::= "x" <a> "a" "a" | "y" <a> "b" "a"\n'
        f'<a> ::= "c" <a> | "b" | "" | {letters}\n',
        k=2,
    )
    for text in "xy":
        assert "#" not in str(refusal(copied, text))
        assert "expected a" in str(refusal(copied, text))
