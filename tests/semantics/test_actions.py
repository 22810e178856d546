import pytest

import llgen
from llgen.codegen.methods.conditions import condition
from tests.trees import WORDS, diagnostics, refusal

CALCULATOR = r"""
%python { import math }
%left "+" "-"
%left "*" "/"
%right NEGATE

expr[float]: a=expr "+" b=expr            => { a + b }
           | a=expr "-" b=expr            => { a - b }
           | a=expr "*" b=expr            => { a * b }
           | a=expr "/" b=expr            => { a / b }
           | "-" a=expr %prec NEGATE      => { -a }
           | "hypot" "(" xs+=expr ("," xs+=expr)* ")" => { math.hypot(*xs) }
           | "(" e=expr ")"               => { e }
           | n=NUMBER                     => { float(n.text) }

NUMBER: /[0-9]+(\.[0-9]+)?/
%ignore /\s+/
"""


def test_a_calculator(parser_for):
    parser = parser_for(CALCULATOR)
    assert parser.parse("10 - 2 - -hypot(3, 2 * 2) * (1 + 1)") == 18
    with pytest.raises(ZeroDivisionError):
        parser.parse("1 / 0")


@pytest.mark.parametrize(
    ("alternative", "text", "value"),
    [
        ("x=NAME? => { x and x.text }", "", None),
        ("xs=NAME* => { [x.text for x in xs] }", "a b", ["a", "b"]),
        ('op=("+" | "-") => { op.kind }', "-", '"-"'),
        ('x=("(" NAME ")") => { x.text }', "(a)", "a"),
        ('op=("is" "not"?) => { len(op) }', "is not", 2),
        ("(a=NAME | b=NUMBER) => { (a, b.text) }", "1", (None, "1")),
        ("from=NAME => { from_.text }", "a", "a"),
        (
            "first=NAME kinds=NAME self=NAME => { first.text + kinds.text + self.text }",
            "a b c",
            "abc",
        ),
        ('kind=NAME l=NAME => { f"{kind.text}-{l.text}" }', "a b", "a-b"),
        ("x=NAME => { [x for x in x.text] }", "ab", ["a", "b"]),
        ("x=NAME => { (y := x.text) + y }", "a", "aa"),
        ("x=NAME => { x.text, 1 }", "a", ("a", 1)),
        ("x=NAME => { {'}': x.text}  # a } comment\n }", "a", {"}": "a"}),
        ('x=NAME => { "é" + """{\n  """ + x.text }', "a", "é{\n  a"),
        ("max=NAME => { max.text } | x=NUMBER => { max(x.text) }", "19", "9"),
        ("NAME => { 1 \\\n }", "a", 1),
        (f"NAME => {{ {'-' * 600}1 }}", "a", 1),
        ("x=word => { x.text }\n?word: NAME", "a", "a"),
        ("(x=word | x=NUMBER) => { x.text }\n?word: NAME", "a", "a"),
        ("NAME => { (kinds := 1) } | start NUMBER => { 2 }", "a 1", 2),
        ("NAME => { (max := 1) } | NUMBER => { max(1, 2) }", "1", 2),
        ("x=NAME => { x.line } | x=NUMBER+ => { len(x) }", "1 2", 2),
    ],
)
def test_labels(parser_for, alternative, text, value):
    assert parser_for(f"start: {alternative}\n{WORDS}").parse(text) == value


def test_a_closure_keeps_the_values_of_its_own_turn(parser_for):
    rules = """
sum: a=sum "+" b=atom => { lambda env: a(env) + b(env) } | atom
atom: n=NAME => { lambda env: env[n.text] }
"""
    assert parser_for(rules + WORDS).parse("x + y + x")({"x": 1, "y": 10}) == 12


def test_an_action_put_off_still_runs_before_later_ones(parser_for):
    rules = """
%python { LOG = [] }
s: p tail "!" | q tail "?"
p: NAME => { LOG.append("p") }
q: NAME => { LOG.append("q") }
tail: NUMBER+ => { LOG.append("tail") }
"""
    parser = parser_for(rules + WORDS)
    parser.parse("a 1 2 3 ?")
    assert parser.LOG == ["q", "tail"]


def test_an_action_rejects_input_at_a_token(parser_for):
    parser = parser_for('start: NAME n=NUMBER => { reject(n, "too big") }\n' + WORDS)
    error = refusal(parser, "a\n 99")
    assert (error.line, error.column, error.message) == (2, 2, "too big")


def test_a_rejection_without_a_place_is_at_the_last_token(parser_for):
    parser = parser_for(
        'start: n NAME\nn: NAME NUMBER => { reject(None, "no") }\n' + WORDS
    )
    assert refusal(parser, "a 99 b").column == 3


def test_a_token_read_only_for_its_text_is_not_made():
    source = llgen.generate(llgen.loads(CALCULATOR))
    method = source[source.index("class Parser") : source.index("    def __init__")]
    assert "n_text = self.texts[self.position]" in method and "take" not in method


@pytest.mark.parametrize(
    ("rules", "code", "marked"),
    [
        ("start: a=NAME => { a + * 2 }", "bad-code", "*"),
        ("start: a=NAME => { (yield) }", "bad-code", " (yield) "),
        ("start: a=NAME => { }", "bad-code", " "),
        ("start: name=NAME => { nane.text }", "bad-label", "nane"),
        ("start: (a=NAME)* => { a }", "bad-label", "a=NAME"),
        ("start: a=(b=NAME) => { a }", "bad-label", "b=NAME"),
        ("start: (&{ a } NUMBER)? a=NAME => { a }", "bad-label", "a"),
        ("start[int]: NAME NAME", "bad-code", "NAME NAME"),
        ("start[Missing]: NAME => { 1 }", "bad-label", "Missing"),
        ("%python {\n  x = 1\n  y = = 2\n}\nstart: NAME", "bad-code", "="),
        ("start[int, str]: NAME => { 1 }", "bad-code", "int, str"),
        ("start[list[(a := 1)]]: NAME => { 1 }", "bad-code", "list[(a := 1)]"),
        (f"start[{'int.' * 400}a]: NAME => {{ 1 }}", "bad-code", "int." * 400 + "a"),
        ("start: NAME => { self.peek() }", "bad-code", "self"),
        ("%python {import tokenize}\nstart: NAME", "bad-code", "import tokenize"),
        ("%python {def parse(): pass}\nstart: NAME", "bad-code", "def parse(): pass"),
    ],
)
def test_faults_are_reported_at_their_place(rules, code, marked):
    (fault,) = diagnostics(f"{rules}\n{WORDS}")
    assert (fault.code, fault.span.text.strip()) == (code, marked.strip())


@pytest.mark.parametrize(
    "name", ["kinds", "kind", "floor", "min_precedence", "state", "_", "__private"]
)
def test_a_method_hides_no_name_of_the_grammars_code(parser_for, name):
    rules = f"""
%python {{ {name} = 7 }}
%left "+"
e: a=e "+" b=e => {{ a + b }} | NAME => {{ {name} }} | "(" e ")"
"""
    assert parser_for(rules + WORDS).parse("a + (b)") == 14


@pytest.mark.parametrize(
    ("block", "value"),
    [
        ('\n  """Doc."""\n  from __future__ import annotations\n  X = 1\n', 1),
        ("from __future__ import annotations; import math; X = math.inf", float("inf")),
        ('\n    X = """a\nb"""\n# note\n    Y = 2\n', "a\nb"),
        ("def f():  # note\n    return 3\nX = f()\n", 3),
        ("def f():\n        return 4\n    X = f()\n", 4),
        ("\ndef f():\n    global X\n    X = 5\nf()\n", 5),
        ("from collections import abc\nimport sys\nX = abc.Set.__name__", "Set"),
    ],
)
def test_layouts_of_a_python_block(parser_for, block, value):
    rules = f"%python {{{block}}}\nstart: NAME => {{ X }}\n"
    assert parser_for(rules + WORDS).parse("a") == value


@pytest.mark.parametrize(
    ("rules", "help"),
    [
        ("start: NAME => { math.pi }", "import math"),
        ("start[Any]: NAME => { 1 }", "from typing import Any"),
        ("start[Shape]: NAME => { 1 }", "define or import Shape"),
        ("start: a=NAME => { return a }", "without return"),
        ("start: NAME => { $1 }", "a=NAME"),
        ("start: a=NAME => { b = a }", "statements"),
    ],
)
def test_common_typos_get_help(rules, help):
    (fault,) = diagnostics(f"{rules}\n{WORDS}")
    assert help in fault.help


@pytest.mark.parametrize(
    "test", ["x == y", "x != y", "x in y", "x not  in y", "x is y", "(x)is not(y)"]
)
@pytest.mark.parametrize("form", ["{}", "not {}", "not ({} or 0)", "1 if {} else 0"])
def test_a_condition_and_its_opposite(test, form):
    text = form.format(test)
    found = condition(text)
    for names in ({"x": "a", "y": "a"}, {"x": "a", "y": "b"}):
        value = bool(eval(text, names))
        assert bool(eval(f"1 and {found.text}", names)) == value
        assert bool(eval(f"1 and {found.opposite}", names)) != value
        assert not eval(f"0 and {found.text}", names)
