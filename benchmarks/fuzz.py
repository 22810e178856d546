"""Coverage-guided fuzzing with atheris: `python -m benchmarks.fuzz TARGET`.

    grammars    the readers of all notations, the checks and the generator
    generated   the parsers of fuzzed grammars, on a few texts each
    parsers     `parse` and recovery, for the bundled grammars and those in seeds/
    extras      streams and prompts, for the same

Only GrammarError may come out of llgen, and only ParseError out of a parser. Further
arguments go to libFuzzer; `-max_total_time=600` sets the seconds. The corpus and any
finding are kept in build/fuzz/.
"""

import importlib
import linecache
import pkgutil
import sys
from collections.abc import Callable
from functools import partial
from types import ModuleType
from typing import TYPE_CHECKING, Any

from harness import invariants
from harness.bundled import GRAMMARS, ROOT

if TYPE_CHECKING:
    from llgen.grammar.model import Grammar

atheris: Any = importlib.import_module("atheris")

Target = tuple[Callable[[bytes], None], list[bytes]]
WORK = ROOT / "build" / "fuzz"
FILES = sorted([*GRAMMARS.glob("*.*"), *(ROOT / "benchmarks" / "seeds").iterdir()])
EXTRAS = ("complete", "stream")
MAX_LENGTH = 600

# llgen is imported inside the functions, so that a target can instrument it first.


def grammar_target(use: Callable[["Grammar"], None]) -> Target:
    """The first byte picks the notation, or leaves it to be detected."""
    with atheris.instrument_imports(include=["llgen"]):
        import llgen

        # Some modules load on first use, which would be too late to be instrumented.
        for module in pkgutil.walk_packages(llgen.__path__, "llgen."):
            if not module.name.startswith(("llgen.cli", "llgen.project", "llgen._")):
                importlib.import_module(module.name)
        from llgen import notations

    choices = (None, *notations.NOTATIONS)

    def attempt(data: bytes) -> None:
        notation = choices[data[0] % len(choices)] if data else None
        try:
            use(notations.read_text(data[1:], notation=notation, name="fuzzed"))
        except llgen.GrammarError as error:
            str(error)

    texts = [(llgen.load(path).notation, path.read_text("utf-8")) for path in FILES]
    for page in sorted((ROOT / "docs").rglob("*.md")):
        for block in page.read_text("utf-8").split("```")[1::2]:
            head, _, text = block.partition("\n")
            texts.append((head.partition(" ")[0], text))
    return attempt, [
        bytes([index]) + text.encode()
        for notation, text in texts
        if notation in choices
        for index in (0, choices.index(notation))
    ]


def generate(grammar: "Grammar") -> None:
    """A grammar that is good must compile."""
    from llgen import pipeline
    from llgen.options import Options

    source = pipeline.render(pipeline.build(grammar, Options()), "#", formatted=False)
    compile(source, "fuzzed", "exec", dont_inherit=True)


def generate_and_run(grammar: "Grammar") -> None:
    """The grammar's own code is left out: what a fuzzer writes must not be run."""
    from llgen import pipeline
    from llgen.options import Options
    from llgen.project.modules import import_source
    from llgen.workbench.recognizers import bare_grammar
    from llgen.workbench.study import inspect

    inspect(grammar)
    grammar = bare_grammar(grammar)
    built = pipeline.build(grammar, Options(extras=EXTRAS), notes=False, trials=False)
    parser = import_source(pipeline.render(built, "#", formatted=False), "fuzzed")
    del sys.modules[parser.__name__]
    linecache.clearcache()
    for size, text in enumerate(sentences(grammar, parser, 2), 1):
        for each in (text, text[1:], text + text[::-1]):
            invariants.check_recovery(parser, each)
            check_extras(parser, each, size)


def sentences(grammar: "Grammar", parser: ModuleType, count: int) -> list[str]:
    from llgen.workbench.recognizers import Recognizer
    from llgen.workbench.samples import Sampler
    from llgen.workbench.study import Study

    sampler = Sampler(Study(grammar), Recognizer(parser, True), grammar.starts[0])
    return sampler.at_random(count, seed=0, size=12)


def check_extras(parser: ModuleType, text: str, size: int) -> None:
    invariants.check_stream(parser, text, size)
    invariants.check_prompt(parser, text, size)


def text_target(check: Callable[[ModuleType, str, int], None]) -> Target:
    """The first byte picks the parser, and the second a size for chunks."""
    import llgen
    from llgen import notations

    folder = WORK / "modules"
    folder.mkdir(parents=True, exist_ok=True)
    sys.path.insert(0, str(folder))
    parsers, seeds = [], []
    for index, path in enumerate(FILES):
        name = f"fuzzed_{path.stem}"
        source = llgen.generate(llgen.load(path), extras=EXTRAS)
        (folder / f"{name}.py").write_text(source, encoding="utf-8")
        importlib.invalidate_caches()
        with atheris.instrument_imports(include=[name]):
            parsers.append(importlib.import_module(name))
        texts = [s.read_text("utf-8") for s in GRAMMARS.glob(f"samples/{path.stem}/*")]
        texts = sorted(texts) or sentences(notations.read_file(path), parsers[-1], 5)
        seeds += [bytes([index, 2]) + text.encode() for text in texts]

    def attempt(data: bytes) -> None:
        index, size = data[:2].ljust(2, b"\0")
        text = data[2:].decode("utf-8", "surrogateescape")
        check(parsers[index % len(parsers)], text, 1 + size % 64)

    return attempt, seeds


TARGETS: dict[str, Callable[[], Target]] = {
    "grammars": partial(grammar_target, generate),
    "generated": partial(grammar_target, generate_and_run),
    "parsers": partial(text_target, lambda p, t, _: invariants.check_recovery(p, t)),
    "extras": partial(text_target, check_extras),
}


def main() -> None:
    if len(sys.argv) < 2 or sys.argv[1] not in TARGETS:
        raise SystemExit(__doc__)
    attempt, seeds = TARGETS[sys.argv[1]]()
    corpus = WORK / sys.argv[1]
    corpus.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(seeds):
        (corpus / f"seed-{number}").write_bytes(seed[:MAX_LENGTH])
    defaults = [f"-max_len={MAX_LENGTH}", "-timeout=120", f"-artifact_prefix={corpus}-"]
    atheris.Setup([sys.argv[0], *defaults, *sys.argv[2:], str(corpus)], attempt)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
