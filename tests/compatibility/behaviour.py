"""What the llgen that is imported makes of a release's fixtures, as plain data.

Only public names are used, so that this runs under every release.
"""

import importlib.util
import sys
import tomllib
from pathlib import Path

import llgen

RELEASES = sorted(Path(__file__).parent.glob("[0-9]*"))
PROJECT_TEXT = "café thé"


def inputs(release):
    return tomllib.loads((release / "inputs.toml").read_text(encoding="utf-8"))


def outline(parser, value):
    """A tree with the place of each part, or any other value, on one line."""
    if isinstance(value, list):
        return f"[{' '.join(outline(parser, item) for item in value)}]"
    if not isinstance(value, (parser.Node, parser.Token)):
        return repr(value)
    place = f"{value.kind}@{value.line}:{value.column}"
    if isinstance(value, parser.Token):
        return f"{place}={value.text!r}"
    names = ["children"] if type(value) is parser.Node else value.__match_args__
    fields = (f"{name}={outline(parser, getattr(value, name))}" for name in names)
    return f"{place}+{len(value.text)}({' '.join(fields)})".replace("(children=", "(")


def refusal(error):
    """The attributes of a ParseError, but for its wording, which may change."""
    place = f"{error.filename}:{error.line}:{error.column}, offset {error.offset}"
    return f"{place}: found {error.found}, expected {' '.join(error.expected)}"


def result(parser, given):
    try:
        if isinstance(given, str):
            return outline(parser, parser.parse(given))
        tokens = [(kind or None, text) for kind, text in given]
        return outline(parser, parser.parse_tokens(tokens))
    except parser.ParseError as error:
        return refusal(error)


def grammar_results(release, name):
    grammar = llgen.load(release / "grammars" / name)
    parser = llgen.compile(grammar)
    return {
        "notation": grammar.notation,
        "ll1": llgen.check(grammar).ll1,
        "results": [result(parser, given) for given in inputs(release)[name]],
    }


def import_file(path):
    """A generated parser, which is not entered into `sys.modules`."""
    spec = importlib.util.spec_from_file_location(path.stem, path)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def project_results(folder):
    """What each parser in a generated project gives, by its path."""
    return {
        path.relative_to(folder).as_posix(): result(import_file(path), PROJECT_TEXT)
        for path in sorted(folder.rglob("*.py"))
    }


def pickling_parser(release, name, folder):
    """The parser of the pickle `<origin>-<grammar>`, set up as a program would."""
    origin, stem = name.split("-")
    path = release / "grammars/llg" / f"{stem}.llg"
    if origin == "loads":
        return llgen.compile(llgen.loads(path.read_text(encoding="utf-8")))
    if origin == "load":
        return llgen.compile(llgen.load(path))
    file = Path(folder, f"{stem}_parser.py")
    file.write_text(llgen.generate(llgen.load(path)), encoding="utf-8")
    parser = sys.modules[file.stem] = import_file(file)
    return parser


def pickled_results(parser, stored):
    error = stored["error"]
    assert type(error) is parser.ParseError
    return {
        "tree": outline(parser, stored["tree"]),
        "text": stored["tree"].text,
        "equals a new tree": stored["tree"] == parser.parse(stored["tree"].text),
        "token": outline(parser, stored["token"]),
        "recovered": [outline(parser, item) for item in stored["recovered"].walk()],
        "error": [refusal(error), error.message, str(error)],
    }
