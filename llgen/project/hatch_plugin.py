"""The build hook that `[tool.hatch.build.hooks.llgen]` turns on."""

import os
import re
from itertools import filterfalse
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface
from hatchling.plugin import hookimpl
from pathspec import GitIgnoreSpec

# The number of type parameters differs between releases of hatchling.
if TYPE_CHECKING:
    _Interface = BuildHookInterface[Any]
else:
    _Interface = BuildHookInterface


class BuildHook(_Interface):
    """Generates the parsers of `[tool.llgen]`, and ships them even if git ignores them."""

    PLUGIN_NAME = "llgen"

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        # hatchling loads every installed plugin in every build, so this import waits.
        from llgen.project.building import generate_parsers

        files = generate_parsers(Path(os.path.relpath(self.root)))
        if self.target_name == "sdist":
            names = filterfalse(self._is_excluded, files.grammars + files.generated)
            build_data["force_include"].update({name: name for name in names})
        else:
            selected = filter(self._is_selected, files.generated)
            build_data["artifacts"] += map(_pattern, selected)
            shipped = set(filter(self._is_shipped, files.generated))
            if shipped - set(files.runtimes.values()):
                needed = {files.runtimes.get(parser, parser) for parser in shipped}
                self._warn_of_missing(needed - shipped, "runtime")
            else:
                self._warn_of_missing(set(files.generated) - shipped, "output")

    def _warn_of_missing(self, names: set[str], key: str) -> None:
        if names:
            self.app.display_warning(
                f"llgen: warning: the wheel will not hold {', '.join(sorted(names))}; "
                f'set "{key}" to a file in one of your packages that is not excluded'
            )

    def _is_shipped(self, name: str) -> bool:
        config, path = self.build_config, Path(self.root, name)
        if any(path.is_relative_to(source) for source in config.force_include):
            return True
        if self._is_excluded(name) and not config.path_is_artifact(name):
            return False
        if config.only_include:
            return any(path.is_relative_to(source) for source in config.only_include)
        return bool(config.path_is_included(name))

    def _is_selected(self, name: str) -> bool:
        """Whether the target takes this path at all; a parser for tests stays out."""
        config = self.build_config
        is_included = config.only_include or config.path_is_included(name)
        return bool(is_included) and not self._is_excluded(name)

    def _is_excluded(self, name: str) -> bool:
        """By the key `exclude` alone: hatchling's own test also heeds .gitignore."""
        config = self.build_config
        if config.exclude_spec is None:  # which also has hatchling check the key's type
            return False
        for_all_targets = config.build_config.get("exclude", [])
        patterns = config.target_config.get("exclude", for_all_targets)
        return GitIgnoreSpec.from_lines(patterns).match_file(name)


def _pattern(name: str) -> str:
    """The gitignore pattern that matches just this file."""
    return "/" + re.sub(r"[\\*?\[\] ]", r"\\\g<0>", name)


@hookimpl
def hatch_register_build_hook() -> type[BuildHook]:
    return BuildHook
