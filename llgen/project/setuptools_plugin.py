"""The setuptools integration.

setuptools calls these entry points in every build in an environment that has llgen. They
act only for a project that has `[tool.llgen]` and names llgen in `build-system.requires`;
for others they import nothing and raise nothing.
"""

import re
from pathlib import Path

_REQUIREMENT = re.compile(r"\s*llgen(?![\w.-])", re.IGNORECASE)


def finalize_distribution(distribution: object) -> None:
    """Generate the parsers. This is early enough for package discovery to find them."""
    if _asks_for_llgen(Path()):
        from llgen.project.building import generate_parsers

        generate_parsers(Path())


def find_files(folder: str = "") -> list[str]:
    """The grammars and what is generated from them, for the sdist."""
    if not _asks_for_llgen(Path(folder)):
        return []
    from llgen.project.building import generate_parsers

    files = generate_parsers(Path(folder))
    return [str(Path(folder, name)) for name in files.grammars + files.generated]


def _asks_for_llgen(root: Path) -> bool:
    try:
        text = (root / "pyproject.toml").read_text(encoding="utf-8-sig")
        if "llgen" not in text:
            return False
        import tomllib

        settings = tomllib.loads(text)
    except (OSError, ValueError):
        return False  # setuptools has its own words for that
    match settings:
        case {"build-system": {"requires": list(requires)}, "tool": {"llgen": _}}:
            return any(_REQUIREMENT.match(str(required)) for required in requires)
    return False
