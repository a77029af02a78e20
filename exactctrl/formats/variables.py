"""The named things in a file."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

from exactctrl.errors import InputError


class Variables(Mapping[str, Any]):
    """Names and their values, each in a form that the constructors take.

    A name is found in any case if the file lacks its exact spelling. A value is read only when it is asked
    for, so an unrelated variable costs nothing and cannot fail.
    """

    def __init__(self, readers: Mapping[str, Callable[[], Any]], hint: str = "", built: bool = False) -> None:
        self._readers = readers
        self.hint = hint  # a likely cause, should the shapes not fit
        self.built = built  # whether `tf` is a model that a script built, whose other variables are no model

    def with_value(self, name: str, value: Any) -> "Variables":
        """These variables and one more."""
        return Variables({**self._readers, name: known(value)}, self.hint, self.built)

    def spelling(self, name: str) -> str | None:
        """The file's own spelling of the name, if it has one."""
        if name in self._readers:
            return name
        found = [key for key in self._readers if key.strip().lower() == name.lower()]
        if len(found) > 1:
            raise InputError(f"both {found[0]!r} and {found[1]!r} could be {name}; keep one")
        return found[0] if found else None

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and self.spelling(name) is not None

    def __getitem__(self, name: str) -> Any:
        key = self.spelling(name)
        if key is None:
            raise KeyError(name)
        return self._readers[key]()

    def __iter__(self) -> Iterator[str]:
        return iter(self._readers)

    def __len__(self) -> int:
        return len(self._readers)


def known(value: Any) -> Callable[[], Any]:
    """The reader of a value that is at hand."""
    return lambda: value


def failing(error: Exception) -> Callable[[], Any]:
    """The reader of a value that cannot be had."""

    def read() -> Any:
        raise error

    return read
