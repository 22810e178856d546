"""The package `llgen`, for a Python that gets its parsers from another.

Every name in it is remote, but for `compile`, which runs the module in this process.
"""

import linecache
import os
import sys
from importlib.machinery import ModuleSpec
from types import ModuleType

from tests.other_pythons.selection import REMOTE_MODULES

_SHARED_RUNTIME = "llgen_shared_runtime"


class _Importer:
    def find_spec(self, name, path=None, target=None):
        if name.partition(".")[0] == "llgen" or name in REMOTE_MODULES:
            return ModuleSpec(name, self, is_package=True)
        return None

    def create_module(self, spec):
        return None

    def exec_module(self, module):
        from tests.other_pythons import remote

        def member(name):
            if name.startswith("__") and name != "__version__":
                raise AttributeError(name)
            return remote.call("member", module.__name__, name)

        module.__getattr__ = member
        if module.__name__ == "llgen":
            module.compile = _compile
            remote.extend_dataclasses()


def _compile(grammar, **options):
    from tests.other_pythons import remote

    runtime = _SHARED_RUNTIME if os.environ.get("LLGEN_SHARED_RUNTIME") else None
    if runtime and runtime not in sys.modules:
        _import(runtime, remote.call("runtime_source"))
    name, source, oldest = remote.call("parser_source", grammar, runtime, **options)
    if sys.version_info < oldest:
        remote.skip("the grammar needs Python {}.{}".format(*oldest))
    while name in sys.modules:
        name += "_2"
    return _import(name, source)


def _import(name, source):
    module = sys.modules[name] = ModuleType(name)
    file = module.__file__ = f"<{name}>"
    lines = [line + "\n" for line in source.split("\n")]
    linecache.cache[file] = len(source), None, lines, file
    exec(compile(source, file, "exec", dont_inherit=True), vars(module))
    return module


def install():
    sys.meta_path.insert(0, _Importer())
