import inspect
import pickle
import sys
import traceback

import pytest

import llgen
from tests.cli.running import BROKEN, LIST, NEEDS_TWO, ROOT, python, write
from tests.cli.running import llgen as run

LEFT_RECURSIVE = "E -> E + id | id"


def test_the_public_names():
    assert set(llgen.__all__) == {
        *("load", "loads", "check", "analyze", "generate", "compile"),
        *("Grammar", "GrammarError", "__version__"),
    }
    assert all(getattr(llgen, name) for name in llgen.__all__)
    assert set(llgen.__all__) <= set(dir(llgen))
    with pytest.raises(AttributeError, match="no attribute 'lod'"):
        llgen.lod  # noqa: B018


def test_load_takes_a_string_or_a_path(tmp_path):
    path = write(tmp_path / "list.llg", LIST)
    assert llgen.load(path).notation == llgen.load(str(path)).notation == "llg"
    assert "list.llg" in repr(llgen.load(path))


def test_load_takes_a_notation_and_an_encoding(tmp_path):
    path = tmp_path / "menu.txt"
    path.write_bytes("S -> café".encode("cp1252"))
    parser = llgen.compile(llgen.load(path, notation="bnf", encoding="cp1252"))
    assert parser.parse("café").text == "café"


def test_a_missing_file_is_an_os_error(tmp_path):
    with pytest.raises(FileNotFoundError):
        llgen.load(tmp_path / "absent.llg")


def test_check_gives_the_verdict():
    grammar = llgen.loads(LEFT_RECURSIVE)
    report = llgen.check(grammar)
    assert (report.notation, report.ll1, report.ok) == ("bnf", False, True)
    assert not llgen.check(grammar, strict=True).ok


def test_k_caps_the_lookahead():
    grammar = llgen.loads(NEEDS_TWO)
    assert not llgen.check(grammar, k=1).ok
    assert llgen.check(grammar, k=2).ok


def test_analyze_gives_the_sets():
    assert set(llgen.analyze(llgen.loads(LEFT_RECURSIVE)).first["E"]) == {"id"}


@pytest.mark.parametrize("function", [llgen.generate, llgen.compile])
def test_a_fault_is_a_grammar_error_with_its_diagnostics(function):
    with pytest.raises(llgen.GrammarError, match="missing") as caught:
        function(llgen.loads(BROKEN))
    [found] = pickle.loads(pickle.dumps(caught.value)).diagnostics
    assert (found.code, found.line, found.column) == ("undefined", 1, 12)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: llgen.compile(LIST), TypeError, r"llgen\.loads\(\), not str"),
        (lambda: llgen.loads(b"S -> a"), TypeError, "not bytes"),
        (lambda: llgen.loads(LIST, notation="yacc"), ValueError, "yacc"),
        (lambda: llgen.check(llgen.loads(LIST), k=0), ValueError, "from 1 to"),
        (lambda: llgen.check(llgen.loads(LIST), k="2"), TypeError, "not str"),
        (lambda: llgen.analyze(llgen.loads(LIST), k=99), ValueError, "from 1 to"),
    ],
)
def test_a_wrong_argument_is_named(call, error, message):
    with pytest.raises(error, match=message):
        call()


def test_generate_gives_what_the_command_writes(tmp_path):
    path = write(tmp_path / "list.llg", LIST)
    run("generate", path)
    written = (tmp_path / "list_parser.py").read_bytes()
    assert llgen.generate(llgen.load(path)).encode() == written


def test_each_compiled_module_is_registered_and_its_objects_pickle():
    parsers = [llgen.compile(llgen.loads(LIST)) for _ in range(2)]
    assert parsers[0].Node is not parsers[1].Node
    for parser in parsers:
        assert sys.modules[parser.__name__] is parser
        tree = parser.parse("[a, b]")
        assert pickle.loads(pickle.dumps(tree)) == tree
        [error] = parser.parse_recovering("[a b]")[1]
        copy = pickle.loads(pickle.dumps(error))
        assert (type(copy), str(copy)) == (parser.ParseError, str(error))


def test_a_compiled_module_shows_its_source():
    parser = llgen.compile(llgen.loads('start: "a" => { 1 // len("") }'))
    with pytest.raises(ZeroDivisionError) as caught:
        parser.parse("a")
    assert "1 // len(" in traceback.extract_tb(caught.tb)[-1].line
    assert "def parse_start" in inspect.getsource(parser.Parser.parse_start)


def test_a_module_that_fails_to_load_is_not_left_registered():
    llgen.compile(llgen.loads(LIST))
    before = {name for name in sys.modules if name.startswith("llgen_")}
    with pytest.raises(ZeroDivisionError):
        llgen.compile(llgen.loads('%python { X = 1 // 0 }\nstart: "a"'))
    assert {name for name in sys.modules if name.startswith("llgen_")} == before


def test_compile_does_not_load_black():
    code = (
        "import llgen, sys; llgen.compile(llgen.loads('S -> a')); print(*sys.modules)"
    )
    loaded = python("-c", code).stdout.split()
    assert "jinja2" in loaded and "black" not in loaded


def test_a_grammar_shows_itself_in_a_notebook():
    assert "<svg" in llgen.loads(LIST)._repr_html_()


def test_the_example_in_the_manual_runs():
    page = (ROOT / "docs/cli.md").read_text(encoding="utf-8")
    names = {}
    exec(page.partition("```python\n")[2].partition("```")[0], names)
    assert names["report"].ok
