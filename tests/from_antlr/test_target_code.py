"""Which actions are skipped as harmless, which with a doubt, and which are refused."""

import random

import pytest

import llgen
from llgen.notations import read_text

RULES = "t: A; list: A; print: A; A: 'a'; B: 'b';"


def told(rules):
    try:
        return read_text(f"grammar G; {rules}").diagnostics
    except llgen.GrammarError as error:
        return error.diagnostics


def verdict(rules):
    (found,) = told(rules)
    if found.severity == "error":
        return "refused"
    return "doubted" if "cannot tell" in found.message else "skipped"


def in_parser(code, members=""):
    members = members and f"@parser::members {{{members}}}"
    return verdict(f"{members} s: x=A e=t {{{code}}} B EOF; {RULES}")


@pytest.mark.parametrize(
    "code",
    [
        "print('emit x')",
        'print("self.match(B)")  # throw it away',
        'print("""a\nraise\n""")',
        "console.log(`consume ${$x.text}`); /* this.consume(); */",
        "print(f'{$x.text} raise', end='')",
        'System.out.println("n: " + $x.getText() + _input.LT(1).getType());',
        'std::cout << _input->LT(1)->getText() << "\\n";',
        "fmt.Println(p.GetTokenStream().LT(1).GetText())",
        "$v = int($x.text) + $e.v",
        "$v = Integer.parseInt($x.text); $type = 1; depth++;",
        "self.names[$x.text] = len(self.names)\nself.seen.add($e.text)",
        "List<String> names = new ArrayList<>(); names.add($ctx.t().getText());",
        "if ($x.type == A) { text = $x.text; } else { mode = 2; }",
        "for (int i = 0; i < 3; i++) { if (i > 1) break; }",
        "Token nextToken = _input.LT(1);",
        "pass",
    ],
)
def test_code_that_is_known_to_be_harmless_is_skipped(code):
    assert in_parser(code) == "skipped"


@pytest.mark.parametrize(
    "code",
    [
        "self.match(self.B)",
        "match(B);",
        "match(B)",
        "p.Match(GParserB)",
        "$this->match(self::B);",
        "if (x) consume();",
        "self._input.consume()",
        "_input->seek(0);",
        "self.t()",
        "self.list()",
        "t();",
        "p.T()",
        "self._input.tokenSource.mode(1)",
        "tokenSource.mode(1)",
        "((Lexer) getTokenStream().getTokenSource()).mode(1);",
        "lexer = self._input.tokenSource\nlexer.skip()",
        "$x.type = self.B",
        "$A.channel = 1",
        "self._input.LT(1).type = self.B",
        "self.getCurrentToken().text += 'x'",
        "ahead = self._input.LT(1)\nif ahead.text == 'a':\n  ahead.type = 2",
        "CommonToken k = (CommonToken) _input.LT(1); k.setType(B);",
        "((WritableToken) $x).setType(B);",
        "$ctx.addChild(x);",
        "$ctx.removeLastChild();",
        'notifyErrorListeners("no");',
        "raise ValueError('no')",
        "print(f'{self.consume()}')",
        "print('\"'); self.consume(); print('\"')",
        "print('//'); self.consume()",
    ],
)
def test_code_that_is_known_to_steer_is_refused(code):
    assert in_parser(code) == "refused"


@pytest.mark.parametrize(
    "code",
    [
        "check($x)",
        "self.helper.run(self)",
        "$node = new Node($x.text);",
        "re.match('a', $x.text)",
        "p.match($x.text)",
        "match('a', $x.text)",
        "t()",
        "list();",
        'emit("add");',
        "symbol.setType(kind);",
        "parent.addChild(node);",
        "self.interpreter.reset()",
        "node.type = 'name'",
        "$e.type = 1",
        "self._errHandler = other",
        "self._input.tokens[0] = None",
        "$ctx.children.pop()",
        "step = self.consume",
        "getattr(self, 'consume')()",
        "handlers[$x.type](self)",
        "if done: return localctx",
        "assert $x.text",
        "SKIP_AHEAD",
    ],
)
def test_any_other_code_gets_a_warning_of_what_is_at_stake(code):
    assert in_parser(code) == "doubted"


@pytest.mark.parametrize(
    "members, code, expected",
    [
        ("void emit(String s) { out.add(s); }", 'emit("a");', "skipped"),
        ("\ndef note(self, x):\n  print(x)\n", "self.note($x)", "skipped"),
        ("int f(int n) { return n > 0 ? f(n - 1) : 0; }", "f(2);", "skipped"),
        ("void a() { b(); }\nvoid b()\n{ match(B); }", "a();", "refused"),
        ("\ndef a(self):\n  self.t()\ndef b(self):\n  pass\n", "self.a()", "refused"),
        ("\ndef a(self):\n  self.t()\ndef b(self):\n  pass\n", "self.b()", "doubted"),
        ("G.prototype.a = function() { this.consume(); };", "this.a();", "refused"),
        ("func (p *G) a() bool { p.Consume() }", "p.a()", "refused"),
        ("public override IToken Consume() => Next();", "", "refused"),
        ("public Token consume() throws E { return null; }", "", "refused"),
        ("void reset() { depth = 0; }", "", "doubted"),
        ("bool match(int kind);", "", "doubted"),
    ],
)
def test_a_function_of_the_grammar_counts_as_its_body(members, code, expected):
    assert in_parser(code, members) == expected


@pytest.mark.parametrize(
    "rules, expected",
    [
        ("s: A; A: 'a' {print('a')};", "skipped"),
        ("s: A; A: 'a' {lines++;};", "skipped"),
        ("s: A; A: 'a' {self.type = 2};", "refused"),
        ("s: A; A: 'a' {$channel = HIDDEN;};", "refused"),
        ("s: A; A: 'a' {onLetter();};", "refused"),
        ("@members { int depth = 0; } s: 'a';", "skipped"),
        ("@members { int mode = 0; } s: 'a';", "doubted"),
        ("@members { Token emit() { return null; } } s: 'a';", "refused"),
        ("@header {\nimport re\nclass Scope(dict):\n  pass\n} s: 'a';", "skipped"),
        ("s: t[consume()]; t[Token k]: 'a';", "refused"),
        ("s @after { match(EOF); } : 'a';", "refused"),
        ("s: 'a'; finally { _input.consume(); }", "refused"),
    ],
)
def test_code_is_judged_wherever_it_stands(rules, expected):
    assert verdict(rules) == expected


def test_code_that_is_no_code_gets_a_verdict():
    words = [*".()[]=;\n'`#<>\"é", "self", "def", "f", "match", "$x", "->", "=>", 'f"']
    rng = random.Random(0)
    for _ in range(150):
        code = " ".join(["x", *rng.choices(words, k=8), "\n"])
        found = told(f"@members {{{code}}} s: 'a' {{{code}}};")
        assert {each.code for each in found} == {"unsupported"}


def test_arguments_alone_get_no_warning():
    assert not told("s: t[1, $ctx] EOF; t[int k, Object o] returns [int n = 0]: 'a';")


def test_the_warning_lists_the_doubtful_places():
    (found,) = told("s: 'a' {print(1)}\n 'b' {one()}\n 'c' {two()};")
    assert found.line == 2 and "and 2 more are skipped" in found.message
    assert "cannot tell whether one() changes the parse" in found.message
    assert "accepts other texts" in found.notes[0]
    assert "two()" in found.notes[1] and found.notes[1].endswith(":3")
