from llgen.grammar.codes import Code
from llgen.grammar.diagnostics import Diagnostic, GrammarError
from llgen.grammar.source import Source, Span


def diagnostic(marked, severity="error", **rest):
    """A diagnostic on the text between « and »."""
    text = marked.replace("«", "").replace("»", "")
    span = Span(Source("g.llg", text), marked.index("«"), marked.index("»") - 1)
    return Diagnostic(severity, Code.SYNTAX, "wrong", span, **rest)


def excerpt(marked):
    return str(diagnostic(marked)).split("\n")[2:]


def test_the_whole_form():
    found = diagnostic("a: b\nb: «c d» e\n", notes=("example: x",), help="do\n  this")
    assert str(found) == (
        "g.llg:2:4: error[syntax]: wrong\n"
        "  |\n"
        "2 | b: c d e\n"
        "  |    ^^^\n"
        "  = example: x\n"
        "  = help: do\n"
        "      this"
    )
    assert str(GrammarError([found, found])) == f"{found}\n\n{found}"


def test_a_note_is_one_line():
    assert str(diagnostic("«a»", "note")) == "g.llg:1:1: note[syntax]: wrong"


def test_carets_line_up_under_tabs():
    assert excerpt("a:\t«b\tc»") == ["1 | a:  b   c", "  |     ^^^^^"]


def test_carets_line_up_under_wide_and_combining_characters():
    assert excerpt("名e\u0301: «値»") == ["1 | 名e\u0301: 値", "  |      ^^"]


def test_control_characters_are_shown_and_not_obeyed():
    assert excerpt("\x1b[2J «\u2028»\xa0") == [
        "1 | \\x1b[2J \\u2028\\xa0",
        "  |         ^^^^^^",
    ]
    assert "\x1b" not in str(diagnostic("«a»", notes=("\x1b",), help="\x1b"))


def test_an_empty_span_gets_one_caret():
    assert excerpt("a: b«»") == ["1 | a: b", "  |     ^"]
    assert excerpt("a: b\n«»") == ["2 |", "  | ^"]
    assert excerpt("«»") == ["1 |", "  | ^"]


def test_a_long_line_is_cut_around_the_span():
    line, carets = excerpt("a" * 5000 + "«bc»" + "d" * 5000)
    assert len(line) < 120
    assert line.startswith("1 | ...a") and line.endswith("d...")
    assert carets.index("^^") == line.index("bc")


def test_a_long_span_is_cut_at_the_edge():
    line, carets = excerpt("a «" + "b" * 5000 + "»")
    assert len(carets) == len(line) - len("...")


def test_a_span_over_many_lines_shows_both_ends():
    assert excerpt("\n" * 7 + "a: «(b\n" + "  c\n" * 20 + "  d)» e") == [
        " 8 | a: (b",
        "   |    ^^",
        " 9 |   c",
        "   |   ^",
        "   | ...",
        "29 |   d) e",
        "   |   ^^",
    ]


def test_a_span_that_ends_in_a_line_break_stays_on_its_line():
    assert excerpt("«a: b\n»c: d") == ["1 | a: b", "  | ^^^^"]
