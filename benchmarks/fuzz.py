"""Coverage-guided fuzzing with atheris: `python -m benchmarks.fuzz grammars|parsers`.

Only GrammarError may come out of llgen, and only ParseError out of a parser. Further
arguments go to libFuzzer; `-max_total_time=600` sets the seconds. The corpus and any
finding are kept in build/fuzz/.
"""

import contextlib
import importlib
import pkgutil
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from benchmarks.bundled import GRAMMARS, ROOT

atheris: Any = importlib.import_module("atheris")

Target = tuple[Callable[[bytes], None], list[bytes]]
NOTATIONS = (None, "llg", "lark", "bnf", "iso", "wirth", "w3c", "pgen")


def grammars() -> Target:
    """The first byte picks the notation. A grammar that is good must compile."""
    with atheris.instrument_imports(include=["llgen"]):
        from llgen import notations, pipeline
        from llgen.grammar.diagnostics import GrammarError
        from llgen.options import Options

        # Some modules load on first use, which would be too late to be instrumented.
        for package in ("llgen.notations", "llgen.codegen"):
            path = importlib.import_module(package).__path__
            for module in pkgutil.iter_modules(path, f"{package}."):
                importlib.import_module(module.name)

    def attempt(data: bytes) -> None:
        notation = NOTATIONS[data[0] % len(NOTATIONS)] if data else None
        try:
            grammar = notations.read_bytes(data[1:], notation=notation, name="fuzzed")
            built = pipeline.build(grammar, Options(), notes=False)
            source = pipeline.render(built, "#", formatted=False)
        except GrammarError as error:
            str(error)
        else:
            compile(source, "fuzzed", "exec", dont_inherit=True)

    pages = [page.read_text("utf-8") for page in sorted((ROOT / "docs").glob("*.md"))]
    blocks = [b.partition("\n")[2] for page in pages for b in page.split("```")[1::2]]
    files = [path.read_text("utf-8") for path in sorted(GRAMMARS.glob("*.*"))]
    return attempt, [b"\0" + text.encode()[:600] for text in blocks + files]


def parsers() -> Target:
    """The first byte picks the parser. Recovery must agree with `parse`."""
    stems = sorted(path.stem for path in GRAMMARS.glob("*.*"))
    with atheris.instrument_imports(include=["generated"]):
        modules = [importlib.import_module(f"generated.{s}_parser") for s in stems]

    def attempt(data: bytes) -> None:
        parser = modules[data[0] % len(modules) if data else 0]
        text = data[1:].decode("utf-8", "surrogateescape")
        tree, errors = parser.parse_recovering(text)
        parser.to_json(tree)
        with contextlib.suppress(parser.ParseError):
            parser.tokenize(text)
        try:
            parser.parse(text)
        except parser.ParseError as error:
            assert str(error) in map(str, errors)
        else:
            assert not errors

    return attempt, [
        bytes([index]) + sample.read_bytes()[:600]
        for index, stem in enumerate(stems)
        for sample in sorted((GRAMMARS / "samples" / stem).iterdir())
    ]


def main() -> None:
    targets = {"grammars": grammars, "parsers": parsers}
    if len(sys.argv) < 2 or sys.argv[1] not in targets:
        raise SystemExit(__doc__)
    attempt, seeds = targets[sys.argv[1]]()
    corpus = Path(ROOT, "build", "fuzz", sys.argv[1])
    corpus.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(seeds):
        (corpus / f"seed-{number}").write_bytes(seed)
    defaults = ["-max_len=600", "-timeout=120", f"-artifact_prefix={corpus}-"]
    atheris.Setup([sys.argv[0], *defaults, *sys.argv[2:], str(corpus)], attempt)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
