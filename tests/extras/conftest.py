import functools

import pytest

import llgen

EXTRAS = ["complete", "edit", "stream"]


@pytest.fixture(scope="session")
def tools_for():
    @functools.cache
    def compile_text(text, notation="llg"):
        return llgen.compile(llgen.loads(text, notation=notation), extras=EXTRAS)

    return compile_text


@pytest.fixture(scope="session")
def with_tools():
    from harness.bundled import GRAMMARS

    @functools.cache
    def compile_file(stem):
        (path,) = GRAMMARS.glob(f"{stem}.*")
        return llgen.compile(llgen.load(path), extras=EXTRAS)

    return compile_file
