"""`llgen report`: one HTML page that needs nothing else."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import PurePath

from llgen import pipeline
from llgen.grammar.diagnostics import Diagnostic, GrammarError
from llgen.grammar.model import Origin, TokenDefinition
from llgen.grammar.source import Source
from llgen.grammar.wording import reading_note
from llgen.notations import PRINTED
from llgen.notations.printing import print_grammar
from llgen.options import Options
from llgen.version import VERSION
from llgen.workbench import pictures
from llgen.workbench.ambiguity import TwoTrees
from llgen.workbench.input_advice import input_advice
from llgen.workbench.pages import markup
from llgen.workbench.recognizers import Recognizer, recognizer
from llgen.workbench.rewrites import USUAL, rewrite
from llgen.workbench.samples import Sampler
from llgen.workbench.study import Study
from llgen.workbench.tables import board
from llgen.workbench.tables.sheets import Sheet
from llgen.workbench.tracing import narration, trees
from llgen.workbench.tracing.pushdown import run_backtracking, run_table
from llgen.workbench.tracing.traces import Untraceable

_MOST_STEPS = 5_000
_MOST_BOXES = 5_000
_MOST_SYMBOLS = 40  # in a cell of the trace
_MOST_PAIRS = 10  # of trees
_SAMPLES = 6
_MOST_RULES_IN_STEPS = 60  # the relations grow as the square of this
_WORKINGS = {
    "The sets, round by round": ["rounds"],
    "The twelve steps": ["steps"],
    "The pushdown machine and its actions": ["machine", "actions"],
}


@dataclass(frozen=True, slots=True)
class Pair:
    """The two trees of an ambiguous sentence, as SVG."""

    sentence: str
    trees: Sequence[str]


@dataclass(frozen=True, slots=True)
class Walk:
    """A trace to step through. `places` has the next token's offsets at each step.

    `growing` has the failed attempts too.
    `rewritten` has the productions and the table, if they are not the page's own.
    """

    method: str
    outcome: str
    accepted: bool
    advice: str | None
    sheets: Sequence[Sheet]
    places: Sequence[tuple[int, int]]
    growing: Sequence[pictures.Vertex]
    rewritten: Sequence[Sheet]

    @property
    def tree(self) -> str:
        return pictures.draw(self.growing)

    @property
    def backs_up(self) -> bool:
        return any(box.undone is not None for box in self.growing)

    @property
    def final_tree(self) -> str:
        return pictures.draw(trees.standing(self.growing))


@dataclass(frozen=True, slots=True)
class Trial:
    """What became of the user's text. `tree` is the generated parser's."""

    text: str
    notes: Sequence[str]
    walk: Walk | None = None
    tree: str | None = None
    error: str | None = None


def try_out(study: Study) -> tuple[pipeline.Report, Recognizer | None]:
    """The verdict of `check`, and a recognizer unless the tokens are at fault."""
    verdict = pipeline.build(study.grammar, Options(study.k)).report
    try:
        return verdict, recognizer(study.grammar, study.k, parser=verdict.ok)
    except GrammarError:
        return verdict, None


def report_html(
    study: Study,
    verdict: pipeline.Report,
    reader: Recognizer | None,
    start: str,
    text: Source | None,
) -> str:
    grammar, ids = study.grammar, markup.anchors(study.grammar)
    samples = []
    if reader is not None:
        with suppress(GrammarError):  # the page shows this fault among the findings
            samples = Sampler(study, reader, start).shortest(_SAMPLES)
    is_small = len(study.bnf.rules) <= _MOST_RULES_IN_STEPS
    workings = {
        title: markup.tabulated(board.sheets(study, parts))
        for title, parts in (_WORKINGS.items() if is_small else ())
    }
    proofs = {
        d: TwoTrees(d.example or (), d.trees) for d in verdict.diagnostics if d.trees
    }
    drawn = list(dict.fromkeys(each.sentence for each in proofs.values()))[:_MOST_PAIRS]
    pairs = {d: _pair(study, p) for d, p in proofs.items() if p.sentence in drawn}
    unexplained = study.ambiguity if not pairs else None
    reading = reading_note(grammar)
    sheets = [
        replace(sheet, note="") if sheet.note == reading else sheet  # it stands above
        for sheet in board.sheets(study, board.USUAL_PARTS[1:])
    ]
    return markup.render(
        "page.html",
        name=PurePath(grammar.source.name).name,
        version=VERSION,
        study=study,
        verdict=verdict,
        reason=board.class_note(study),
        reading=reading,
        ambiguity=unexplained and _pair(study, unexplained),
        diagnostics=[_finding(d, pairs.get(d)) for d in verdict.diagnostics],
        trial=text and _trial(study, reader, start, text),
        ids=ids,
        cards=markup.cards(grammar, ids),
        tokens=[_token(study, t) for t in grammar.tokens if t.name in ids],
        sheets=markup.tabulated(sheets),
        workings=workings,
        samples=samples,
        rewritten=_rewritten(study),
    )


def _pair(study: Study, proof: TwoTrees) -> Pair | None:
    if sum(map(len, proof.trees)) > _MOST_BOXES:
        return None
    drawn = [pictures.draw(pictures.flat_vertices(tree)) for tree in proof.trees]
    return Pair(study.spelled(proof.sentence) or "ε", drawn)


def _finding(
    diagnostic: Diagnostic, pair: Pair | None
) -> tuple[Diagnostic, str, Pair | None]:
    """With its excerpt. Trees that are drawn need not be given in brackets too."""
    if pair is not None:
        notes = (n for n in diagnostic.notes if not n.startswith(("one:", "other:")))
        diagnostic = replace(diagnostic, notes=tuple(notes))
    return diagnostic, _excerpt(diagnostic), pair


def _excerpt(diagnostic: Diagnostic) -> str:
    """Only the source lines and carets, since the words around them can wrap."""
    rendered = str(replace(diagnostic, notes=(), help=None))
    return "\n".join(rendered.split("\n")[2:])


def _token(study: Study, token: TokenDefinition) -> tuple[str, str, str]:
    """Its name, a text that it matches, and a remark."""
    if token.pattern is None:
        undefined = token.origin is Origin.UNDEFINED
        return token.name, "", "not defined" if undefined else "has no pattern"
    example = study.lexicon.sampler.text(token.name) or ""
    return token.name, example, "ignored" if token.ignored else ""


def _rewritten(study: Study) -> str | None:
    grammar = study.grammar
    if grammar.notation not in PRINTED:
        return None
    with suppress(GrammarError):
        result, _ = rewrite(grammar, USUAL, primes=grammar.notation == "bnf")
        if result.rules != grammar.rules:
            return print_grammar(result, grammar.notation)[0]
    return None


def _trial(study: Study, reader: Recognizer | None, start: str, text: Source) -> Trial:
    if reader is None:
        return Trial(
            text.text, ["the text cannot be scanned until the tokens are fixed"]
        )
    notes = list(narration.caveats(study.grammar, reader))
    walk = tree = error = None
    try:
        walk = _walk(study, reader, start, text)
    except (Untraceable, GrammarError) as reason:
        notes.append(f"there is no trace: {reason}")
    if reader.parses:
        try:
            result = reader.module.parse(text.text, start=start, filename=text.name)
        except reader.module.ParseError as refusal:
            error = str(refusal)
        else:
            boxes = pictures.vertices(result)
            if len(boxes) > _MOST_BOXES:
                notes.append("the tree is too large here; `llgen parse` can draw it")
            elif walk is None or _outline(boxes) != _outline(
                trees.standing(walk.growing)
            ):
                tree = pictures.draw(boxes)
    return Trial(text.text, notes, walk, tree, error)


def _outline(boxes: Sequence[pictures.Vertex]) -> list[str]:
    """Equal for two trees that are not worth drawing both."""
    depths: list[int] = []
    for box in boxes:
        depths.append(depths[box.parent] + 1 if depths else 0)
    pairs = zip(depths, boxes, strict=True)
    return [f"{depth} {box.label}" for depth, box in pairs if box.role != "value"]


def _walk(study: Study, reader: Recognizer, start: str, text: Source) -> Walk:
    written = study.grammar
    method, drawn = "The table-driven machine", set(written.rule)
    rewritten: list[Sheet] = []
    if study.table.left_recursion:
        classroom = written.notation == "bnf" and not study.bnf.added
        grammar, _ = rewrite(study.bnf.model, USUAL, primes=classroom)
        study = replace(study, grammar=grammar, original=study.bnf)
        method += ", on the grammar rewritten without left recursion"
        drawn.update(grammar.rule if classroom else ())
        rewritten = markup.tabulated(board.sheets(study, ["productions", "table"]))
    tokens = reader.scan(text.text, start, study.table.vocabulary)
    if study.classification.name is None:
        method += ", backtracking at conflicts"
        trace = run_backtracking(study, start, tokens, _MOST_STEPS, guided=True)
    else:
        trace = run_table(study, start, tokens, _MOST_STEPS)
    outcome, advice = narration.outcome(trace), None
    if trace.rejection and (span := narration.error_span(trace, text)):
        outcome = f"line {span.line}, column {span.column}: {outcome}"
        expected = trace.rejection.expected or study.bnf.terminals
        advice = input_advice(written, text.text, span.start, expected)
    ahead = (tokens[step.position] for step in trace.steps)
    return Walk(
        method,
        outcome,
        trace.accepted,
        advice,
        narration.trace_sheets(trace, rightmost=True, shown=_MOST_SYMBOLS),
        [(token.offset, token.offset + len(token.text)) for token in ahead],
        trees.growing_tree(trace, drawn),
        rewritten,
    )
