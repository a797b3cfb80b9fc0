"""Makes the old module paths and names of `aliases.py` importable."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Any

from praca.compat.aliases import MODULES, NAMES

_OLD_NAMES = {MODULES.get(module, module): names for module, names in NAMES.items()}


class _MovedModuleLoader(Loader):
    def exec_module(self, module: ModuleType) -> None:
        # The very same module, so that patching either path patches both.
        sys.modules[module.__name__] = import_module(MODULES[module.__name__])


class _EmptyModuleLoader(Loader):
    def exec_module(self, module: ModuleType) -> None:
        pass


class _OldNamesLoader:
    """Loads a module as `loader` does, and gives it a `__getattr__` for its old names."""

    def __init__(self, loader: Any) -> None:
        self.loader = loader

    def __getattr__(self, name: str) -> Any:
        return getattr(self.loader, name)

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = lambda name: _find(module.__name__, name)
        self.loader.exec_module(module)


def _find(module: str, name: str) -> Any:
    if name not in _OLD_NAMES[module]:
        raise AttributeError(f"module {module!r} has no attribute {name!r}")
    home, _, new_name = _OLD_NAMES[module][name].rpartition(".")
    return getattr(import_module(home or module), new_name)


class _AliasFinder(MetaPathFinder):
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name in MODULES:
            return ModuleSpec(name, _MovedModuleLoader())
        if name not in _OLD_NAMES:
            return None
        spec: Any = PathFinder.find_spec(name, path)
        # If its names have all gone it has no file, though an upgrade may leave its folder behind.
        if not (spec and spec.loader):
            spec = ModuleSpec(name, _EmptyModuleLoader(), is_package=True)
        spec.loader = _OldNamesLoader(spec.loader)
        return spec


def install() -> None:
    sys.meta_path.insert(0, _AliasFinder())
