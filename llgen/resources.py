"""Where llgen's templates are."""

from pathlib import Path


def templates() -> Path:
    """The `templates` folder: inside the package in a wheel, beside it in a checkout."""
    package = Path(__file__).parent
    installed = package / "templates"
    return installed if installed.is_dir() else package.parent / "templates"
