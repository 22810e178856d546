import re
import shutil

import pytest

from tests.cli.running import ROOT, llgen, write
from tests.workbench.oracles import DANGLING, EXPRESSION, LEFT_RECURSIVE

BROWSERS = ["chromium", "chromium-browser", "google-chrome"]
QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking"]
LITERAL = "</script><script>document.title='broken'</script><!--{{ x }}"


@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, BROWSERS)), None)
    if path is None:
        pytest.skip("there is no Chromium on PATH")
    playwright = pytest.importorskip("playwright.sync_api")
    with playwright.sync_playwright() as driver:
        chromium = driver.chromium.launch(executable_path=path, args=QUIET)
        yield chromium
        chromium.close()


@pytest.fixture
def visit(browser, run, tmp_path):
    """Opens a report. A console message, an error or a request fails the test."""
    page, noise, path = browser.new_page(), [], tmp_path / "report.html"
    page.on("console", lambda message: noise.append(message.text))
    page.on("pageerror", noise.append)
    page.on("request", lambda r: r.url.startswith(path.as_uri()) or noise.append(r.url))

    def open_report(grammar, *options, suffix="bnf"):
        assert (
            run("report", grammar, "-o", path, *options, suffix=suffix).exit_code == 0
        )
        page.goto(path.as_uri())
        return page

    yield open_report
    page.close()
    assert noise == []


def test_stepping_by_button_keyboard_and_row(visit):
    page = visit(EXPRESSION, "--text", "id + id")

    def state():
        return [page.inner_text(f"#{name}") for name in ("count", "stack", "action")]

    assert state() == ["step 1 of 13", "E $end", "expand 1: E → T E'"]
    assert page.locator("#growing g:not(.later)").count() == 1
    page.click("#next")
    assert state() == ["step 2 of 13", "T E' $end", "expand 4: T → F T'"]
    page.keyboard.press("ArrowRight")
    page.keyboard.press("ArrowRight")
    page.keyboard.press("ArrowLeft")
    assert state()[0] == "step 3 of 13"
    page.keyboard.press("End")
    page.keyboard.press("ArrowRight")
    assert state() == ["step 13 of 13", "$end", "accept"]
    assert page.locator("#growing .later").count() == 0
    page.click("#steps tbody tr:nth-child(7)")
    assert (state()[2], page.inner_text("#text mark")) == ("match +", "+")
    page.click("#first")
    assert state()[0] == "step 1 of 13"


def test_the_tree_shows_failed_attempts_and_takes_them_back(visit):
    page = visit(DANGLING, "--text", "if e then s")

    def labels(selector):
        return page.locator(f"#growing {selector} text").all_text_contents()

    page.click("#steps tbody tr:has-text('fail:')")
    assert labels("g:not(.later)") == ["S", "if", "e", "then", "S", "s", "✗ else"]
    assert labels(".undone") == []
    page.click("#last")
    assert labels(".undone") == ["if", "e", "then", "S", "s", "✗ else"]
    assert labels("g:not(.undone)") == ["S", "if", "e", "then", "S", "s"]


def test_the_two_trees_of_an_ambiguity_stand_side_by_side(visit):
    page = visit(DANGLING)
    one, other = page.locator(".finding .pair svg").all()
    assert one.inner_html() != other.inner_html()
    left, right = one.bounding_box(), other.bounding_box()
    assert left["x"] + left["width"] <= right["x"]


def test_a_rewritten_grammar_takes_no_number_for_another_production(visit):
    page = visit(LEFT_RECURSIVE, "--text", "id * id")
    own = page.locator("#tables table").first.locator("tbody tr").all()
    new = page.locator("#rewritten table").first.locator("tbody tr").all()
    listed = {tuple(row.locator("td").all_text_contents()[:2]) for row in own + new}
    assert len(listed) == len(dict(listed))
    cited = re.findall(r"expand (\d+): (.*)", page.inner_text("#steps"))
    assert ("6", "F → id") in cited
    assert set(cited) <= listed


@pytest.mark.parametrize("width", [1280, 390])
def test_every_cell_of_the_trace_is_shown_whole(visit, width):
    page = visit(EXPRESSION, "--text", "((((id + id) * id) + id) * id)")
    page.set_viewport_size({"width": width, "height": 700})
    assert "…" not in page.inner_text("#steps")
    assert page.eval_on_selector_all(
        "#steps td", "all => all.every(c => c.clientWidth >= (c.scrollWidth || 1))"
    )


def test_a_diagram_links_to_the_rules_that_it_uses(visit):
    page = visit(EXPRESSION)
    page.locator("#rule-T svg a", has_text="T'").click()
    assert page.inner_text(".card:target h3") == "T'"


def test_a_literal_stays_text(visit):
    page = visit(
        f'start: "{LITERAL}" "😀" "x"\n', "--text", f"{LITERAL}😀x", suffix="llg"
    )
    assert page.title() == "grammar.llg: grammar report"
    assert page.locator("script").count() == 1
    assert LITERAL in page.inner_text(".card pre")
    assert page.inner_text("#text") == f"{LITERAL}😀x"
    page.click("#steps tbody tr:nth-child(4)")
    assert page.inner_text("#text mark") == "x"


def test_the_python_grammar_fits_a_phone_and_every_link_has_a_target(visit):
    grammar = (ROOT / "grammars/python.llg").read_text(encoding="utf-8")
    page = visit(grammar, "--text", "x = f(1) + 2\n", suffix="llg")
    page.set_viewport_size({"width": 375, "height": 700})
    assert page.inner_text(".outcome") == "accepted"
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    links = page.eval_on_selector_all(
        "a", "all => all.map(a => a.getAttribute('href'))"
    )
    ids = page.eval_on_selector_all("[id]", "all => all.map(e => '#' + e.id)")
    assert len(links) > 300
    assert set(links) <= set(ids)
    assert len(ids) == len(set(ids))


def test_dark_follows_the_system(visit):
    page = visit(DANGLING)
    background = "getComputedStyle(document.body).backgroundColor"
    light = page.evaluate(background)
    page.emulate_media(color_scheme="dark")
    assert page.evaluate(background) != light


@pytest.mark.parametrize(
    "grammar, text, phrases",
    [
        (DANGLING, "if e then s", ["does not generate", "ambiguous", "backtracking"]),
        (
            LEFT_RECURSIVE,
            "id * id",
            ["rewritten without left", "generated parser's tree"],
        ),
        (EXPRESSION, "id +", ["line 1, column 5: expected ( or id, found $end"]),
        (EXPRESSION, "", ["line 1, column 1"]),
        ("<s> ::= <missing>\n", "x", ["not defined"]),
        ("S -> S a\n", "a", ["there is no trace"]),
        ("S -> x\n%token x /(/\n", "x", ["bad-pattern", "cannot be scanned"]),
    ],
)
def test_a_page_comes_whatever_is_wrong(run, grammar, text, phrases):
    result = run("report", grammar, "-o", "-", "--text", text)
    assert result.exit_code == 0
    assert [phrase for phrase in phrases if phrase not in result.stdout] == []
    assert not re.search(r'(src|href)="(?!#|data:)', result.stdout)


def test_the_grammar_is_never_overwritten(tmp_path):
    path = write(tmp_path / "g.bnf", EXPRESSION)
    assert llgen("report", path, "-o", path).exit_code == 2
    assert llgen("report", path, "-o", tmp_path).exit_code == 2
    assert path.read_text(encoding="utf-8") == EXPRESSION


def test_the_page_says_once_how_the_symbols_were_read(run, tmp_path):
    path = tmp_path / "report.html"
    run("report", "S -> aSb | c", "-o", path)
    assert path.read_text(encoding="utf-8").count("how the symbols were read") == 1
