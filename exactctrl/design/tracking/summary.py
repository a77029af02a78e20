"""Results that print readably when their exact numbers run to pages."""

from dataclasses import dataclass
from typing import Any

from exactctrl.algebra.printing import Style
from exactctrl.algebra.value import Value
from exactctrl.results import Result

_LONGEST = 40


class _Shortened:
    def __init__(self, value: Value) -> None:
        self.value = value

    def __repr__(self) -> str:
        return self.value.format(Style(longest=_LONGEST))

    def latex(self) -> str:
        return self.value.format(Style(latex=True, longest=_LONGEST))


@dataclass(frozen=True, repr=False)
class Summarized(Result):
    """A result that prints a long number as marked decimals. Its fields stay as they are."""

    def _facts(self) -> list[tuple[str, Any]]:
        return super()._shown()

    def _shown(self) -> list[tuple[str, Any]]:
        return [(name, _Shortened(x) if isinstance(x, Value) else x) for name, x in self._facts()]

    @property
    def is_exact(self) -> bool:
        """False if a number is a certified enclosure, because its field is past `ec.limits.field_degree`."""
        return all(x.is_exact for _, x in Result._shown(self) if isinstance(x, Value))
