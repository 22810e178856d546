"""The private names of a module give way to those of the grammar."""

import ast
import pickle
import re

import black
import pytest

import llgen
from llgen.codegen import runtime
from llgen.codegen.renaming import can_be_renamed
from llgen.options import EXTRAS
from llgen.semantics import python
from tests.codegen.test_clean_modules import WITH_TOOLS, WRITTEN
from tests.trees import WORDS

CLASH = """
%python {
    class _Stack(list[str]):
        pass

    _Stack_ = "taken too"

    def _fits(text: str) -> _Stack:
        return _Stack([text, f"{_Stack.__name__} {_Stack_}"])

    _Pattern = _Literal = _TABLES = _run = None
}
_run[_Stack]: "_Pattern" name=NAME => { _fits(name.text) }
"""


def private_names(source):
    symbols = next(python.scopes(source)).get_symbols()
    return {s.get_name() for s in symbols if re.match("_[^_]", s.get_name())}


def test_code_and_tokens_keep_the_names_that_the_runtime_also_has():
    parser = llgen.compile(llgen.loads(CLASH + WORDS))
    value = parser.parse("_Pattern a", start="_run")
    assert value == ["a", "_Stack taken too"] and type(value) is parser._Stack
    assert parser.parse.__annotations__["return"] == "_Stack"
    tree, [error] = parser.parse_recovering("_Pattern a b")
    assert pickle.loads(pickle.dumps(tree)) == tree and error.column == 12


def test_a_module_with_renamed_names_is_formatted():
    source = llgen.generate(llgen.loads(CLASH + WORDS))
    assert black.format_str(source, mode=black.Mode()) == source


@pytest.mark.parametrize(
    "text",
    [*WITH_TOOLS.values(), WRITTEN["modes"], WRITTEN["arrows"], WRITTEN["typed"]],
    ids=[*WITH_TOOLS, "modes", "arrows", "typed"],
)
def test_every_private_name_can_be_taken(text):
    def source(text):
        parser = llgen.compile(llgen.loads(text), extras=EXTRAS)
        return parser.__loader__.get_source(parser.__name__)

    names = sorted(filter(can_be_renamed, private_names(source(text))))
    taken = source(f"{text}\n%python {{ {' = '.join(names)} = None }}\n")
    uses = [n.id for n in ast.walk(ast.parse(taken)) if isinstance(n, ast.Name)]
    assert len(names) > 50 and sorted(n for n in uses if n in names) == names


def test_no_name_that_can_be_renamed_is_also_an_attribute():
    """Renaming goes by words, and would change the attribute too."""
    pieces = runtime.pieces(runtime.paths())
    text = "\n".join(piece.body for piece in pieces)
    names = filter(can_be_renamed, runtime.global_names(tuple(runtime.paths())))
    assert set(re.findall(r"\.(_\w+)", text)).isdisjoint(names)


def test_no_shared_member_of_the_parser_could_be_the_method_of_a_rule():
    members = runtime.piece("parser").body
    assert "def take" in members and not re.search(r"\b(parse|outline)_", members)


def test_a_field_can_be_private():
    parser = llgen.compile(llgen.loads("s: _parts=NAME b=NUMBER? -> Pair\n" + WORDS))
    assert parser.parse("a")._parts.text == "a"


def test_a_name_that_pickles_hold_is_refused():
    report = llgen.check(llgen.loads("%python { _assemble = 1 }\ns: NAME\n" + WORDS))
    assert [d.code for d in report.diagnostics if "_assemble" in d.message] == [
        "bad-code"
    ]


def test_no_two_files_of_the_runtime_define_one_name():
    """They share the module's namespace, so the later would replace the earlier."""
    pieces = runtime.pieces(runtime.paths())
    defined = r"^(?:def |class |(?=\w+(?::.*)? = ))(\w+)"
    names = [name for p in pieces for name in re.findall(defined, p.body, re.M)]
    assert len(names) > 100 and [n for n in names if names.count(n) > 1] == []
