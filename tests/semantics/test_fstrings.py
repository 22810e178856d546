"""Code that only Python 3.12 reads must not make a parser unportable in silence."""

import ast
import sys

import pytest

import llgen
from llgen.semantics import python
from llgen.semantics.fstrings import first_new_syntax

NEW = {
    'f"{x["a"]}"': "its own quotes",
    "f'{f'{x}'}'": "its own quotes",
    'f"""{"""a"""}"""': "its own quotes",
    "f\"{'\"' + '\"'}\"": "its own quotes",
    'f"{x:{"5"}}"': "its own quotes",
    "f\"{f'{x['a']}'}\"": "its own quotes",
    "f\"{'\\n'.join(x)}\"": "a backslash",
    "Rf\"{'\\n'}\"": "a backslash",
    'f"""{x \\\n}"""': "a backslash",
    'f"""{x # why\n}"""': "a comment",
    'f"{x!r }"': "white space",
    'f"{x:{x:{x}}}"': "nested so deeply",
}
OLD = [
    "f\"{x['a']!r:>{x}} {{x}} {x = } {x != 1} {'#'} { {1: 2}[1] }\"",
    'f"""{x["a"]\n} "{x}" """',
    'f"{f\'{x}\'}\\n\\N{DIGIT ONE}\\"{x:\\t<5}{x:#x}\\\\N{x}"',
    'rf"\\{x}\\N{x}"',
    '"{" if"{" else f"" "{"',
    "x  # f'{\n",
]


def accepted(code):
    try:
        ast.parse(f"({code})")
    except SyntaxError:
        return False
    return True


@pytest.fixture
def on_python_3_12(monkeypatch):
    """Python 3.11 is made to pass the code, as later ones do by themselves."""

    def lenient(function):
        def call(text, *rest):
            for code in NEW:
                text = text.replace(code, "None".ljust(len(code)))
            return function(text, *rest)

        return call

    if sys.version_info < (3, 12):
        monkeypatch.setattr(python, "parse", lenient(python.parse))
        monkeypatch.setattr(python, "scopes", lenient(python.scopes))


def diagnostics(text):
    return llgen.check(llgen.loads(text, notation="llg")).diagnostics


@pytest.mark.parametrize("code", NEW)
def test_new_syntax_in_an_action_gets_a_warning(on_python_3_12, code):
    assert accepted(code) == (sys.version_info >= (3, 12))
    [found] = diagnostics(f'start: x="a" => {{ {code} }}')
    assert (found.severity, found.code, found.column) == (
        "warning",
        "python-version",
        19,
    )
    assert "3.12" in found.message and NEW[code] in found.message


@pytest.mark.parametrize(
    "text",
    [
        '%python {\n    x = {"a": 1}\n    y = CODE\n}\nstart: "a"',
        '%python { x = {"a": 1} }\n\nstart: &{ CODE } "a" | "b"',
    ],
)
def test_so_does_a_block_or_a_condition(on_python_3_12, text):
    [found] = diagnostics(text.replace("CODE", 'f"{x["a"]}"'))
    assert (found.severity, found.code, found.line) == ("warning", "python-version", 3)


@pytest.mark.parametrize("code", OLD)
def test_what_3_11_reads_gets_none(code):
    assert accepted(code)
    assert not diagnostics(f'start: x="a" => {{ {code} }}')


def test_a_line_break_in_a_field_hides_the_end_of_the_action():
    with pytest.raises(llgen.GrammarError, match="not closed on its line"):
        diagnostics('start: x="a" => { f"{x +\n x}" }')


@pytest.mark.parametrize("code", [*OLD[:2], "f'''{x[\"\"\"\n\"\"\"]}'''"])
def test_an_f_string_in_a_type_is_not_written_anew(code):
    block = "%python {\nfrom typing import Annotated\nx = 1\n}\n"
    text = f'{block}start[Annotated[int, {code}]]: "a" => {{ 1 }}'
    source = llgen.generate(llgen.loads(text, notation="llg"))
    assert code in source and first_new_syntax(source) is None


@pytest.mark.skipif(sys.version_info < (3, 12), reason="3.11 refuses the grammar")
def test_the_parser_still_works_where_the_syntax_does():
    grammar = llgen.loads('start: x=X => { f"<{"-".join(x.text)}>" }\nX: /\\w+/')
    assert llgen.compile(grammar).parse("ab") == "<a-b>"
    assert '"-".join' in llgen.generate(grammar)
