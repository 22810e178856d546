"""The public surface of the llgen that is imported, as one statement a line.

Each line is something that a program may rely on, so an addition only adds lines. The
exception is `f requires x`, which a program relies on not to appear.
"""

import inspect
import json
import tempfile
from pathlib import Path

import click
from click.testing import CliRunner

import llgen
from llgen.cli import main
from llgen.grammar.codes import Code
from llgen.options import EXTRAS

REQUIRES = " requires "
# Fields of JSON output whose keys are the grammar's symbols.
_BY_SYMBOL = {"first", "follow", "table", "expansion", "fields"}
_PROTOCOLS = {"__eq__", "__hash__", "__str__", "__repr__", "_repr_html_"}


def surface(release):
    grammars = release / "grammars"
    return {
        *_api(grammars),
        *_commands(),
        *(f"code {code.value}" for code in Code),
        *_json_output(grammars),
        *_module(grammars / "llg/plain.llg", "a = [1]"),
        *_module(grammars / "llg/typed.llg", "-f(1 + 2 ^ 3)", own_names_only=True),
        *_optional_parts(grammars / "llg/plain.llg"),
    }


def signature(name, function):
    """How each parameter can be passed. Default values are free to change."""
    parameters = inspect.signature(function).parameters.values()
    public = [p for p in parameters if p.name != "self" and p.name[0] != "_"]
    for index, parameter in enumerate(public):
        if parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
            yield f"{name} takes {parameter.kind.description} arguments"
            continue
        if parameter.kind is not parameter.KEYWORD_ONLY:
            yield f"{name} takes {parameter.name} at position {index}"
        if parameter.kind is not parameter.POSITIONAL_ONLY:
            yield f"{name} takes {parameter.name} by keyword"
        if parameter.default is parameter.empty:
            yield f"{name}{REQUIRES}{parameter.name}"


def broken_promises(released, current):
    """What has gone, and what a function of the release now requires besides."""
    gone = {line for line in released - current if REQUIRES not in line}
    required = {
        line
        for line in current - released
        if REQUIRES in line and line.partition(REQUIRES)[0] in released
    }
    return sorted(gone | required)


def _attributes(name, value, only=None):
    builtin = Exception if isinstance(value, Exception) else object
    for attribute in only or dir(value):
        inherited = getattr(builtin, attribute, None)
        if attribute in _PROTOCOLS:
            if getattr(type(value), attribute) not in (inherited, None):
                yield f"{name}.{attribute}"
        elif attribute[0] != "_" and inherited is None and hasattr(value, attribute):
            yield f"{name}.{attribute}"
            if inspect.ismethod(method := getattr(value, attribute)):
                yield from signature(f"{name}.{attribute}", method)


def _exported(name, value):
    yield name
    if inspect.isfunction(value):
        yield from signature(name, value)
    elif inspect.isclass(value):
        for base in value.__mro__[1:-1]:
            if base.__name__[0] != "_":
                yield f"{name} is a {base.__name__}"
        for index, field in enumerate(getattr(value, "__match_args__", ())):
            yield f"{name} matches {field} at position {index}"


def _api(grammars):
    for name in llgen.__all__:
        yield from _exported(f"llgen.{name}", getattr(llgen, name))
    grammar = llgen.load(grammars / "bnf/expression.bnf")
    report = llgen.check(grammar, strict=True)
    yield from _attributes("llgen.Grammar", grammar)
    yield from _attributes("analysis", llgen.analyze(grammar))
    # These three have other attributes too, which the manual leaves private.
    yield from _attributes("report", report, ["notation", "ll1", "ok", "diagnostics"])
    fields = "severity code message line column example notes help"
    yield from _attributes("diagnostic", report.diagnostics[0], fields.split())
    try:
        llgen.generate(grammar, strict=True)
    except llgen.GrammarError as error:
        yield from _attributes("llgen.GrammarError", error, ["diagnostics"])


def _commands():
    context = click.Context(main)
    commands = {
        f"llgen {name}": main.get_command(context, name)
        for name in main.list_commands(context)
    }
    for name, command in {"llgen": main, **commands}.items():
        yield name
        arguments = [p for p in command.params if isinstance(p, click.Argument)]
        for index, argument in enumerate(arguments):
            yield f"{name} takes argument {index}"
            if argument.nargs == -1:
                yield f"{name} repeats argument {index}"
            if argument.required:
                yield f"{name}{REQUIRES}argument {index}"
        parameters = command.get_params(click.Context(command, **main.context_settings))
        for option in (p for p in parameters if isinstance(p, click.Option)):
            for flag in (*option.opts, *option.secondary_opts):
                yield f"{name} {flag}{'' if option.is_flag else ' VALUE'}"
                for choice in getattr(option.type, "choices", ()):
                    yield f"{name} {flag} {choice}"
                if option.multiple:
                    yield f"{name} repeats {flag}"
            if option.required:
                yield f"{name}{REQUIRES}{option.opts[0]}"


def _json_output(grammars):
    expression, plain = grammars / "bnf/expression.bnf", grammars / "llg/plain.llg"
    with tempfile.TemporaryDirectory() as folder:
        sums = Path(folder, "sums.bnf")
        sums.write_text("S -> id R\nR -> + id R | ε\n", encoding="utf-8")
        deep = Path(folder, "deep.bnf")
        deep.write_text("S -> a b | a c\n", encoding="utf-8")
        for command in (
            ["check", expression, "--strict", "--json"],
            ["analyze", plain, "--steps", "--json"],
            ["analyze", deep, "-k", "2", "--json"],
            ["trace", sums, "--text", "id + +", "--json"],
            ["parse", plain, "--text", "a = 1", "--format", "json"],
            ["parse", grammars / "llg/typed.llg", "--text", "1", "--format", "json"],
        ):
            printed = CliRunner().invoke(main, list(map(str, command))).stdout
            yield from _keys(f"json {command[0]} ", json.loads(printed))


def _keys(path, value, by_symbol=False):
    if isinstance(value, list):
        for item in value:
            yield from _keys(f"{path}[]", item)
    elif isinstance(value, dict):
        for key, item in value.items():
            if by_symbol:
                yield from _keys(f"{path}.*", item, path.endswith(".table"))
            else:
                yield f"{path}.{key}"
                is_map = key in _BY_SYMBOL or path.endswith(".steps")
                yield from _keys(f"{path}.{key}", item, is_map)


def _module(path, text, own_names_only=False):
    parser = llgen.compile(llgen.load(path))
    common = llgen.compile(llgen.loads("S -> a")).__all__ if own_names_only else ()
    for name in set(parser.__all__).difference(common):
        value, label = getattr(parser, name), f"{path.stem}.{name}"
        yield from _exported(label, value)
        if name in ("Visitor", "Transformer"):
            yield from _attributes(label, value())
        elif name == "Parser":
            yield from (f"{label}.{m}" for m in dir(value) if m.startswith("parse_"))
        elif inspect.isclass(value):
            yield from signature(label, value)
    for item in (*parser.parse(text).walk(), *parser.parse_recovering("?")[1]):
        if type(item).__name__ not in common:
            yield from _attributes(f"{path.stem}.{type(item).__name__}", item)


def _optional_parts(path):
    grammar = llgen.load(path)
    common = llgen.compile(grammar).__all__
    for extra in EXTRAS:
        parser = llgen.compile(grammar, extras=[extra])
        for name in set(parser.__all__).difference(common):
            value, label = getattr(parser, name), f"with {extra}: {name}"
            yield from _exported(label, value)
            if inspect.isclass(value):
                yield from signature(label, value)
                yield from _members(label, value)


def _members(name, owner):
    for member, value in vars(owner).items():
        if member[0] != "_":
            yield f"{name}.{member}"
            if inspect.isfunction(value):
                yield from signature(f"{name}.{member}", value)
