"""An import hook that gives each old module a stand-in, which forwards to where its names are now.

Nothing is loaded until an old name is asked for. An old module whose place is taken, as
`core.services.billing` is by a package, loads as usual and forwards only the names that it lacks.
"""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType
from typing import Any, cast

from zdroj._released.places import MODULES, NAMES

_PREFIX = "zdroj."
_OLD_MODULES = {_PREFIX + name.partition(":")[0] for name in (*MODULES, *NAMES)}
_patched: dict[tuple[ModuleType, str], list[Any]] = {}


class _Forwarder(ModuleType):
    def _place_of(self, name: str) -> tuple[ModuleType, str] | None:
        old = self.__name__.removeprefix(_PREFIX)
        if place := NAMES.get(f"{old}:{name}"):
            module, _, name = place.partition(":")
        elif old in MODULES and not name.startswith("__") and not self._has_submodule(name):
            module = MODULES[old]
        else:
            return None
        return import_module(_PREFIX + module), name

    def _has_submodule(self, name: str) -> bool:
        return "__path__" in vars(self) and find_spec(f"{self.__name__}.{name}") is not None

    def _public_names(self) -> list[str]:
        old = self.__name__.removeprefix(_PREFIX)
        module = import_module(_PREFIX + MODULES[old]) if old in MODULES else self
        own = [
            name
            for name, value in vars(module).items()
            if name[0] != "_" and (name.isupper() or getattr(value, "__module__", "").startswith(_PREFIX))
        ]
        moved = [name.partition(":")[2] for name in NAMES if name.startswith(f"{old}:")]
        return list(dict.fromkeys([*vars(module).get("__all__", ()), *own, *moved]))

    def __getattr__(self, name: str) -> Any:
        if name == "__all__":
            return self._public_names()
        if (place := self._place_of(name)) and hasattr(*place):
            return getattr(*place)
        raise AttributeError(f"module {self.__name__!r} has no attribute {name!r}")

    def __setattr__(self, name: str, value: Any) -> None:
        """A patch under an old name must reach the code that runs."""
        is_own = name in vars(self) or isinstance(value, ModuleType)
        if not is_own and (place := self._place_of(name)) and hasattr(*place):
            _patched.setdefault(place, []).append(getattr(*place))
            setattr(*place, value)
        else:
            super().__setattr__(name, value)

    def __delattr__(self, name: str) -> None:
        """That is how patching tools take back a patch of a name that a module only forwards."""
        if (place := self._place_of(name)) and _patched.get(place):
            setattr(*place, _patched[place].pop())
        else:
            super().__delattr__(name)


class _Loader:
    def __init__(self, usual: Any) -> None:
        self._usual = usual

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        spec.loader = cast(Any, self._usual or self)
        return _Forwarder(spec.name)

    def exec_module(self, module: ModuleType) -> None:
        """A stand-in has no code of its own."""


class _Finder:
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name not in _OLD_MODULES:
            return None
        others = (finder.find_spec(name, path, target) for finder in sys.meta_path if finder is not self)
        # A folder left over from an older checkout has no loader.
        spec = next((each for each in others if each and each.loader), None)
        if spec is None:
            spec = ModuleSpec(name, None, is_package=any(old.startswith(f"{name}.") for old in _OLD_MODULES))
        spec.loader = cast(Any, _Loader(spec.loader))
        return spec


def install() -> None:
    sys.meta_path.insert(0, _Finder())
