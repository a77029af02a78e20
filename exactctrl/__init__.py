"""Exact linear control. An answer is exact or proved, and says so when it is anything less."""

from importlib import import_module
from typing import Any

__version__ = "0.1.0"


def __getattr__(name: str) -> Any:
    from pkgutil import iter_modules

    for area in iter_modules([f"{__path__[0]}/_exports"]):
        for module, names in import_module(f"exactctrl._exports.{area.name}").NAMES.items():
            if name in names:
                globals()[name] = value = getattr(import_module(f"exactctrl.{module}"), name)
                return value
    raise AttributeError(f"module 'exactctrl' has no attribute {name!r}")
