"""Markdown, with mathematics between dollar signs as Jupyter, pandoc and GitHub read it."""

import base64
import re
from typing import Any

from exactctrl.present.blocks import Figure
from exactctrl.present.render.base import Renderer
from exactctrl.present.shortening import printable

# Spelled as commands, these cannot end a table cell or begin a tag.
_COMMANDS = {r"\|": r"\Vert ", "|": r"\vert ", "<": r"\lt ", ">": r"\gt "}


def _inert(latex: str) -> str:
    return re.sub(r"\\begin\{array\}\{[^}]*\}|\\\||[|<>]", lambda m: _COMMANDS.get(m[0], m[0]), latex).strip()


def _unlisted(text: str) -> str:
    """The text, kept from beginning a list."""
    return re.sub(r"^(\d*)([-+=]|(?<=\d)[.)](?= ))", r"\1\\\2", text.lstrip())


class Markdown(Renderer):
    """Figures are PNG: embedded, or with a stem in files."""

    def escaped(self, text: str) -> str:
        signs = re.sub(r"[\\`*_\[\]|#$~]", r"\\\g<0>", printable(text))
        return signs.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")

    def math(self, text: str, value: Any) -> str:
        return f"${_inert(text)}$" if text else ""

    def equation(self, text: str, value: Any) -> str:
        return f"$$\n{{{_inert(text)}}}\n$$" if text.startswith(("- ", "+ ")) else f"$$\n{_inert(text)}\n$$"

    def heading(self, text: str, level: int) -> str:
        return f"{'#' * (level + 1)} {text}"

    def paragraph(self, text: str) -> str:
        return _unlisted(text)

    def conclusion(self, text: str) -> str:
        return f"> {_unlisted(text)}"

    def note(self, text: str) -> str:
        return f"*{text}*"

    def bullets(self, items: list[str]) -> str:
        return "\n".join(f"- {_unlisted(item)}" for item in items)

    def table(self, header: list[str], rows: list[list[str]]) -> str:
        header = header or [""] * len(rows[0])
        return "\n".join(f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *rows])

    def figure(self, figure: Figure, caption: str) -> str:
        data = figure.drawn("png")
        if isinstance(data, str):
            return f"{caption} {self.note(self.escaped(data))}"
        if self.stem is None:
            link = "data:image/png;base64," + base64.b64encode(data).decode()
        else:
            link = self.attached(data, "png")
        return f"![Figure {self.figures}]({link})\n\n{caption}"

    def page(self, title: str, body: list[str]) -> str:
        return "\n\n".join([f"# {title}", *body]) + "\n"
