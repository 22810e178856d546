"""The name by which a parser imports a shared runtime, worked out from their two paths."""

import keyword
import os
import sys
from itertools import takewhile
from pathlib import Path


def import_name(parser: Path, runtime: Path, root: Path) -> str:
    """Raises ValueError, with the reason, if no `import` could reach the runtime.

    `root` is the project's folder. Neither file need exist. For the parser pkg/sub/p.py:

        pkg/sub/rt.py   .rt         (rt if there is no __init__.py in pkg or pkg/sub)
        pkg/rt.py       ..rt
        other/rt.py     other.rt

    A name without a dot always stands for a file in the parser's own folder. Such a
    folder may be on `sys.path` or be a namespace package, so the parser allows for both.
    """
    parser, runtime, root = (Path(os.path.abspath(p)) for p in (parser, runtime, root))
    if runtime.suffix != ".py" or runtime.stem in ("__init__", "__main__"):
        raise ValueError("it must be named like a module, as in _runtime.py")
    if os.path.isfile(runtime.with_suffix("") / "__init__.py"):
        raise ValueError(f"the package {runtime.stem} beside it would hide it")

    packages = _packages(runtime, root)
    shared = [folder for folder in packages if folder in _packages(parser, root)]
    if parser.parent == runtime.parent and not any(map(_has_init, packages)):
        dots, start = 0, runtime.parent
    elif shared:
        dots, start = len(parser.relative_to(shared[0]).parts), shared[0]
    elif packages and runtime.is_relative_to(root):
        dots, start = 0, packages[-1].parent
    else:
        raise ValueError(
            "it must be in the parser's folder, or in a package of the project"
        )

    names = runtime.relative_to(start).with_suffix("").parts
    for name in names:
        if not name.isidentifier() or keyword.iskeyword(name):
            raise ValueError(f"an import statement cannot name {name}")
    if not dots and names[0] in sys.stdlib_module_names:
        raise ValueError(f"{names[0]} is the name of a standard module")
    return "." * dots + ".".join(names)


def _packages(file: Path, root: Path) -> list[Path]:
    """The folders above a file that are or may be packages, innermost first."""

    def is_package(folder: Path) -> bool:
        is_top = root.is_relative_to(folder) or folder.name == "src"
        return _has_init(folder) or not is_top

    return list(takewhile(is_package, file.parents))


def _has_init(folder: Path) -> bool:
    return os.path.isfile(folder / "__init__.py")
