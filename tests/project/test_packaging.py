"""Build and install llgen and the example projects for real, outside the checkout.

The package index is needed once, to fetch llgen's dependencies and the build backends.
"""

import os
import shutil
import subprocess
import sys
import tarfile
import venv
import zipfile

import pytest

from tests.cli.running import BROKEN, ROOT, write

# One worker runs them all, so that the wheels are fetched and built once.
pytestmark = [
    pytest.mark.xdist_group("packaging"),
    pytest.mark.skipif(not shutil.which("git"), reason="git is not installed"),
]

EXAMPLES = {
    "hatchling": (
        "grammars/query.llg",
        "tagquery/query_parser.py",
        "import tagquery; assert tagquery.matches('a and not (b or c)', 'a, d')",
    ),
    "setuptools": (
        "grammars/duration.llg",
        "durations/duration_parser.py",
        "import durations; assert durations.read('1h 30m').seconds == 5400",
    ),
}
NO_LLGEN = "import importlib.util; assert not importlib.util.find_spec('llgen')"


def attempt(*command, cwd=None, wheels=None):
    """Run a command; with `wheels`, pip may install from that folder alone."""
    variables = {k: v for k, v in os.environ.items() if k != "PYTHONPATH"}
    variables.update(PIP_DISABLE_PIP_VERSION_CHECK="1", PIP_COMPILE="0")
    if wheels is not None:
        variables.update(PIP_NO_INDEX="1", PIP_FIND_LINKS=wheels.as_uri())
    return subprocess.run(
        [str(word) for word in command],
        cwd=cwd,
        env=variables,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        timeout=600,
    )


def run(*command, **options):
    result = attempt(*command, **options)
    assert result.returncode == 0, result.stdout
    return result.stdout


def new_environment(folder, wheels, *requirements):
    """The folder of scripts of a new environment that has only the requirements."""
    venv.create(folder, symlinks=os.name == "posix")
    scripts = folder / ("bin" if os.name == "posix" else "Scripts")
    pip = [sys.executable, "-m", "pip", "--python", folder]
    run(*pip, "install", *requirements, wheels=wheels)
    return scripts


def copy_as_repository(source, target):
    unwanted = [".git", ".venv*", ".*_cache", "__pycache__", "build", "dist"]
    shutil.copytree(source, target, ignore=shutil.ignore_patterns(*unwanted))
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    run("git", "init", "--quiet", cwd=target)
    run("git", "add", ".", cwd=target)
    run("git", *identity, "commit", "--no-gpg-sign", "--no-verify", "-m.", cwd=target)
    return target


@pytest.fixture(scope="module")
def checkout(tmp_path_factory):
    return copy_as_repository(ROOT, tmp_path_factory.mktemp("source") / "llgen")


@pytest.fixture(scope="module")
def wheels(checkout, tmp_path_factory):
    """A folder with llgen's wheel, built from its sdist, and all that builds need."""
    folder = tmp_path_factory.mktemp("wheels")
    run(sys.executable, "-m", "build", "--no-isolation", "-o", folder, checkout)
    [wheel] = folder.glob("llgen-*.whl")
    wanted = [wheel, "hatchling", "editables", "setuptools", "build"]
    fetched = attempt(sys.executable, "-m", "pip", "wheel", "-w", folder, *wanted)
    if fetched.returncode != 0 and not os.environ.get("CI"):
        pytest.skip(f"cannot fetch dependencies: {fetched.stdout.splitlines()[-1]}")
    assert fetched.returncode == 0, fetched.stdout
    return folder


@pytest.fixture(scope="module")
def tools(wheels, tmp_path_factory):
    """llgen's wheel and the backends, for builds that need no isolation of their own."""
    wanted = ["llgen", "hatchling", "editables", "setuptools", "build"]
    return new_environment(tmp_path_factory.mktemp("tools"), wheels, *wanted)


@pytest.fixture(params=EXAMPLES)
def example(request, tmp_path):
    """A fresh clone of an example project, named after its backend."""
    name = request.param
    folder = copy_as_repository(ROOT / "examples" / name, tmp_path / name)
    run("git", "clean", "-dfX", cwd=folder)
    return folder


def build_quickly(tools, project, *flags):
    return attempt(tools / "python", "-m", "build", "-nx", *flags, cwd=project)


def wheel_contents(project):
    [wheel] = project.glob("dist/*.whl")
    with zipfile.ZipFile(wheel) as archive:
        return archive.namelist()


def sdist_contents(project):
    [sdist] = project.glob("dist/*.tar.gz")
    with tarfile.open(sdist) as archive:
        return [name.partition("/")[2] for name in archive.getnames()]


@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_installed_llgen_makes_a_standalone_parser(origin, checkout, wheels, tmp_path):
    [wheel] = wheels.glob("llgen-*.whl")
    requirement = wheel if origin == "wheel" else f"git+{checkout.as_uri()}"
    scripts = new_environment(tmp_path / "env", wheels, requirement)
    grammar = shutil.copy(ROOT / "grammars/json.llg", tmp_path)
    run(scripts / "llgen", "generate", grammar, cwd=tmp_path)

    data = write(tmp_path / "data.json", '{"found": [1, true, null]}')
    tree = run(sys.executable, "-I", "-S", tmp_path / "json_parser.py", data)
    assert tree.startswith("object") and "found" in tree and "null" in tree


def test_the_wheel_holds_every_file_of_the_package_and_no_other(checkout, wheels):
    [wheel] = wheels.glob("llgen-*.whl")
    with zipfile.ZipFile(wheel) as archive:
        shipped = {name for name in archive.namelist() if ".dist-info/" not in name}
    package = run("git", "ls-files", "llgen", cwd=checkout).split()
    templates = run("git", "ls-files", "templates", cwd=checkout).split()
    assert shipped == {*package, *(f"llgen/{name}" for name in templates)}
    assert "llgen/py.typed" in shipped


def test_type_checkers_see_the_api(tools, tmp_path):
    program = """\
import llgen
source: int = llgen.generate(llgen.loads("S -> a"))
llgen.lod("a.llg")
ok: bool = llgen.check(llgen.load("a.llg"), k=2).ok
"""
    write(tmp_path / "user.py", program)
    mypy = [sys.executable, "-m", "mypy", "--python-executable", tools / "python"]
    lines = attempt(*mypy, "--strict", "user.py", cwd=tmp_path).stdout.splitlines()
    errors = [(line.split()[0], line.split()[-1]) for line in lines[:-1]]
    assert errors == [("user.py:2:", "[assignment]"), ("user.py:3:", "[attr-defined]")]


def test_an_example_builds_and_runs_without_llgen(example, wheels, tmp_path):
    grammar, parser, use = EXAMPLES[example.name]
    run(sys.executable, "-m", "build", cwd=example, wheels=wheels)  # through an sdist
    assert "_parser.py" not in run("git", "status", "--short", "-uall", cwd=example)
    assert grammar in sdist_contents(example)

    [wheel] = example.glob("dist/*.whl")
    scripts = new_environment(tmp_path / "env", wheels, wheel)
    run(scripts / "python", "-I", "-c", f"{NO_LLGEN}; {use}")


@pytest.mark.parametrize("example", ["hatchling"], indirect=True)
@pytest.mark.parametrize("backend", ["hatchling.build", "setuptools.build_meta"])
def test_two_parsers_ship_with_one_runtime(example, backend, tools):
    settings = example / "pyproject.toml"
    write(settings, settings.read_text().replace("hatchling.build", backend))
    result = build_quickly(tools, example)  # through an sdist
    assert (
        result.returncode == 0 and "llgen: warning" not in result.stdout
    ), result.stdout
    names = ["__init__.py", "_runtime.py", "query_parser.py", "tags_parser.py"]
    modules = [f"tagquery/{name}" for name in names]
    assert sorted(n for n in wheel_contents(example) if n.endswith(".py")) == modules
    assert {f"src/{module}" for module in modules} <= {*sdist_contents(example)}

    [wheel] = example.glob("dist/*.whl")
    use = f"import sys; sys.path.append(sys.argv[1]); {EXAMPLES['hatchling'][2]}"
    run(sys.executable, "-I", "-S", "-c", f"{NO_LLGEN}; {use}", wheel)


def test_a_wheel_straight_from_the_checkout(example, tools):
    assert build_quickly(tools, example, "--wheel").returncode == 0
    assert EXAMPLES[example.name][1] in wheel_contents(example)


def test_an_editable_install(example, tools, wheels, tmp_path):
    backend = {"hatchling": "hatchling.build", "setuptools": "setuptools.build_meta"}
    code = f"import {backend[example.name]} as backend; backend.build_editable('dist')"
    run(tools / "python", "-c", code, cwd=example)
    [wheel] = example.glob("dist/*.whl")
    scripts = new_environment(tmp_path / "env", wheels, wheel)
    run(scripts / "python", "-I", "-c", f"{NO_LLGEN}; {EXAMPLES[example.name][2]}")


def test_a_grammar_error_fails_the_build_with_its_diagnostic(example, tools):
    grammar = EXAMPLES[example.name][0]
    write(example / grammar, BROKEN)
    result = build_quickly(tools, example, "--wheel")
    assert result.returncode != 0 and "Traceback" not in result.stdout
    assert f"{grammar}:1:12: error[undefined]" in result.stdout


def test_a_grammar_outside_the_project(example, tools):
    _, parser, _ = EXAMPLES[example.name]
    shutil.move(example / "grammars", example.parent)
    settings = example / "pyproject.toml"
    write(settings, settings.read_text().replace('"grammars/', '"../grammars/'))
    result = build_quickly(tools, example)
    assert result.returncode == 0, result.stdout
    assert parser in wheel_contents(example)


@pytest.mark.parametrize(
    "settings",
    [
        None,
        "llgen = not toml",
        '[build-system]\nrequires = ["llgen"]',
        '[build-system]\nrequires = ["llgen-extras"]\n[tool.llgen]\nwrong = 1',
        "[tool.llgen]\nwrong = 1",
    ],
)
def test_setuptools_is_left_alone_unless_asked(settings, tools, tmp_path):
    if settings is not None:
        write(tmp_path / "pyproject.toml", settings)
    code = """if True:
        import setuptools, setuptools.command.sdist, sys
        setuptools.Distribution()
        assert not list(setuptools.command.sdist.walk_revctrl())
        print(*sorted(name for name in sys.modules if name.startswith("llgen")))
    """
    assert run(tools / "python", "-c", code, cwd=tmp_path).split() == [
        *("llgen", "llgen.project", "llgen.project.setuptools_plugin", "llgen.version")
    ]


@pytest.mark.parametrize("example", ["hatchling"], indirect=True)
@pytest.mark.parametrize(
    ("old", "new", "missing"),
    [
        ('= "src/', '= "lib/', "lib/tagquery/query_parser.py"),
        (
            "[tool.hatch.",
            '[tool.hatch.build]\nexclude = ["_r*"]\n[tool.hatch.',
            "_runtime",
        ),
    ],
)
def test_a_wheel_without_any_parser_or_their_runtime_gets_a_warning(
    example, tools, old, new, missing
):
    settings = example / "pyproject.toml"
    write(settings, settings.read_text().replace(old, new))
    output = build_quickly(tools, example, "--wheel").stdout
    assert missing in output.partition("the wheel will not hold")[2].partition(";")[0]


@pytest.mark.parametrize("example", ["hatchling"], indirect=True)
@pytest.mark.parametrize("left_out", ["words.llg", "*_parser.py"])
def test_hatchlings_exclude_is_obeyed(example, tools, left_out):
    write(example / "src/tagquery/testing/extra.bnf", "S -> a")
    with (example / "pyproject.toml").open("a") as settings:
        settings.write(f"""
[[tool.llgen.parsers]]
grammar = "src/tagquery/testing/extra.bnf"
[tool.hatch.build]
exclude = ["testing/"]
[tool.hatch.build.targets.sdist]
exclude = ["testing/", "{left_out}"]
""")
    for flags in [], ["--wheel"]:  # through the sdist, and straight
        result = build_quickly(tools, example, *flags)
        assert result.returncode == 0, result.stdout
        assert EXAMPLES["hatchling"][1] in wheel_contents(example)
        assert not any("extra" in name for name in wheel_contents(example))
    names = sdist_contents(example)
    assert not any("extra" in name or left_out.lstrip("*") in name for name in names)
