"""Writes llgen/semantics/standard_names.txt, by asking one interpreter of each version.

    python tools/standard_names.py python3.9 python3.10 ... > llgen/semantics/standard_names.txt

A line has a version, a module, and the public names that the module gained in that
version. A line without names is for a new module.
"""

import contextlib
import importlib
import json
import os
import pkgutil
import subprocess
import sys
import sysconfig

# Importing these has effects, or what they hold depends on the system, the build or
# the security fixes of a patch release.
SKIPPED = (
    "antigravity builtins curses dbm distutils email encodings ensurepip errno fcntl "
    "genericpath idlelib lib2to3 mmap ntpath os posix posixpath pydoc_data pyexpat "
    "readline resource select signal site sitecustomize socket sqlite3 sre_compile "
    "sre_constants sre_parse ssl stat syslog tarfile termios this time tkinter tty "
    "turtle turtledemo xml zlib"
)


def is_wanted(module):
    parts = module.split(".")
    return parts[0] not in SKIPPED.split() and not any(
        part.startswith(("_", "test", "xx")) or "-" in part for part in parts
    )


def survey():
    """Each module of this interpreter, with all its names and its public ones.

    One that this build cannot import has None.
    """
    library = sysconfig.get_path("stdlib")
    top = pkgutil.iter_modules([library, os.path.join(library, "lib-dynload")])
    waiting = [*sys.builtin_module_names, *(each.name for each in top)]
    found = {}
    for name in filter(is_wanted, waiting):
        found[name] = None
        with contextlib.suppress(Exception):
            module = importlib.import_module(name)
            inner = pkgutil.iter_modules(getattr(module, "__path__", []), f"{name}.")
            waiting += (each.name for each in inner)
            own = [
                key
                for key, value in vars(module).items()
                if not key.startswith("_") and type(value) is not type(sys)
            ]
            public = list(getattr(module, "__all__", own))
            found[name] = ([*vars(module), *dir(module), *public], public)
    return found


def main(interpreters):
    seen = {}  # all the names that each module has had so far, or None if unknown
    for index, interpreter in enumerate(interpreters):
        command = [interpreter, "-I", "-S", "-W", "ignore", __file__]
        version, modules = json.loads(subprocess.check_output(command))
        for module, names in sorted(modules.items()) if index else ():
            package, _, last = module.rpartition(".")
            if module not in seen:
                in_new_package = package and package not in seen
                if not in_new_package and last not in (seen.get(package) or ()):
                    print(version, module)
            elif names and seen[module] and (new := set(names[1]) - seen[module]):
                print(version, module, *sorted(new))
        for module, names in modules.items():
            seen[module] = names and {*names[0], *(seen.get(module) or ())}


if __name__ == "__main__":
    if sys.argv[1:]:
        main(sys.argv[1:])
    else:
        json.dump(["{}.{}".format(*sys.version_info), survey()], sys.stdout)
