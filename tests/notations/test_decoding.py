import codecs
import subprocess
import sys

import pytest

from llgen.grammar.diagnostics import GrammarError
from llgen.notations import read_text

TEXT = 'début: "é" 名前\n     | "ü"\n名前: "x"\n'


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32", "utf-16-le", "utf-16-be"]
)
def test_encodings_and_line_ends(encoding, line_end):
    grammar = read_text(TEXT.replace("\n", line_end).encode(encoding))
    assert grammar.source.text == TEXT
    assert list(grammar.rule) == ["début", "名前"]


def test_tabs_no_break_spaces_and_no_final_newline():
    grammar = read_text('a:\t"x"\u00a0a\n\u00a0|\t"y"'.encode())
    assert len(grammar.rules[0].alternatives) == 2


def test_a_legacy_code_page_must_be_named():
    data = 'a: "x"\r\n | "é"'.encode("cp1252")
    assert read_text(data, encoding="cp1252").tokens[1].name == '"é"'
    with pytest.raises(GrammarError) as caught:
        read_text(data)
    (found,) = caught.value.diagnostics
    assert (found.code, found.line, found.column) == ("encoding", 2, 5)
    assert "0xE9" in found.message and "--encoding" in found.help


def test_a_mark_overrules_a_named_encoding():
    data = codecs.BOM_UTF8 + TEXT.encode()
    assert read_text(data, encoding="cp1252").source.text == TEXT


@pytest.mark.parametrize(
    "data, encoding",
    [(b"a: b", "nope"), (b"a: b", "hex"), (b"a: b\0", None), (b"\xff\xfea", None)],
)
def test_what_is_not_text(data, encoding):
    with pytest.raises(GrammarError) as caught:
        read_text(data, encoding=encoding)
    assert caught.value.diagnostics[0].code == "encoding"


def test_decoding_does_not_import_lark():
    check = "import sys, llgen.notations.decoding; sys.exit('lark' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", check]).returncode == 0
