"""Cell outputs that render with their mathematics in a notebook, the site and the PDF."""

import re
import sys
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

_MEANT = (
    r"\\[$*_]"  # escaped already
    r"|(?<!\w)`[^`]+`(?!\w)"
    r"|\$(?!\s)(?:\\.|[^$\\])+(?<!\s)\$(?!\d)"  # Pandoc's rule, which $5 to $10 fails
)
_BOLD = r"(?<![\w*])\*\*(?P<bold>[^\s*](?:.*?[^\s*])??)\*\*(?![\w*])"
_MARKUP = (
    r"[*`$]|~(?=~)|(?<![^\W_])_|_(?![^\W_])|<(?=[^\s\d=])|&(?=#?\w+;)|\](?=[(\[])|\[(?=\^)"
    r"|\\(?![^\W_])"
)
_PIECE = re.compile(f"(?P<meant>{_MEANT})|{_BOLD}|{_MARKUP}")
_MARKDOWN_PIECE = re.compile(
    rf"\\(?P<escaped>[^\w\s]|_)|(?P<meant>{_MEANT})|{_BOLD}|\*(?P<italic>\w+)\*|."
)
_IN_TEX = {sign: "\\" + sign for sign in "&%$#_{}"} | {
    "\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}",
    "<": "$<$", ">": "$>$", "|": "$|$", "[": "{[}", "*": "{*}", "\u00a0": "~", "–": "--",
    "−": "$-$", "×": r"$\times$", "≈": r"$\approx$", "≠": r"$\ne$", "≤": r"$\le$", "≥": r"$\ge$",
    "∞": r"$\infty$", "✓": r"$\surd$", "✗": r"$\times$", "◐": r"$\odot$", "∴": r"$\Rightarrow$",
    "△": r"$\triangle$", "₀": "$_0$", "₁": "$_1$", "₂": "$_2$",
}  # fmt: skip


@dataclass(frozen=True, repr=False)
class _Output:
    text: str

    def __repr__(self) -> str:
        return self.text

    def show(self) -> None:
        """Display it if this is a notebook; elsewhere do nothing."""
        ipython = sys.modules.get("IPython")
        if ipython and ipython.get_ipython():
            ipython.display.display(self, exclude=["text/plain"])


class Markdown(_Output):
    def _repr_markdown_(self) -> str:
        return self.text


class Latex(_Output):
    def _repr_latex_(self) -> str:
        return self.text


def as_typed(text: str) -> str:
    """Markdown that shows `text` on one line, with no markup but $…$, `code` and **bold**."""

    def shown(piece: re.Match[str]) -> str:
        if piece["bold"]:
            return f"**{as_typed(piece['bold'])}**"
        return piece["meant"] or "\\" + piece[0]

    return _PIECE.sub(shown, " ".join(text.splitlines()))


def markdown_table(
    header: Sequence[str], rows: Iterable[Sequence[str]], align_right: Sequence[bool]
) -> str:
    def line(cells: Iterable[str]) -> str:
        return "| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |"

    rule = line("--:" if right else ":--" for right in align_right)
    return "\n".join([line(header), rule, *map(line, rows)])


@dataclass(frozen=True, repr=False)
class Table(Markdown):
    """A table as a cell's output, which can also be taken away."""

    _cells: Sequence[Sequence[str]] = field(compare=False)  # in Markdown, the header first
    _align_right: Sequence[bool] = field(compare=False)
    _data: Any = field(compare=False)
    _note: str = ""

    def to_frame(self) -> "pd.DataFrame":
        """The data behind it, unrounded."""
        import pandas as pd

        return pd.DataFrame(self._data, copy=True)

    def to_latex(self) -> str:
        """The table as it is shown, with any key, for a document with amsmath and booktabs."""
        header, *rows = (" & ".join(map(_as_tex, row)) + r" \\" for row in self._cells)
        columns = "".join("r" if right else "l" for right in self._align_right)
        lines = [rf"\begin{{tabular}}{{{columns}}}", r"\toprule", header, r"\midrule", *rows]
        lines += [r"\bottomrule", r"\end{tabular}"]
        return "\n".join([*lines, "", _as_tex(self._note)] if self._note else lines) + "\n"


def table_output(
    cells: Sequence[Sequence[str]],
    align_right: Sequence[bool],
    data: Any,
    *,
    title: str = "",
    note: str = "",
) -> Table:
    parts = [title and f"**{title}**", markdown_table(cells[0], cells[1:], align_right), note]
    return Table("\n\n".join(filter(None, parts)), cells, align_right, data, note)


def _as_tex(markdown: str) -> str:
    def character(sign: str) -> str:
        name = unicodedata.name(sign, "").replace("LAMDA", "LAMBDA").split()
        if name[:3] == ["GREEK", "SMALL", "LETTER"] and name[3:] != ["OMICRON"] and len(name) == 4:
            return f"$\\{name[3].lower()}$"
        if sign in "ΓΔΘΛΞΠΣΦΨΩ":
            return f"$\\{name[3].capitalize()}$"
        return _IN_TEX.get(sign, sign)

    def in_formula(sign: str) -> str:
        """pdfLaTeX does not take β as typed, even between dollar signs."""
        command = sign if sign.isascii() else character(sign)
        return command if command == sign else command.strip("$") + " "

    def converted(piece: re.Match[str]) -> str:
        if piece["bold"] or piece["italic"]:
            command = "textbf" if piece["bold"] else "emph"
            return f"\\{command}{{{_as_tex(piece['bold'] or piece['italic'])}}}"
        if piece["meant"] and piece[0].startswith("`"):
            return f"\\texttt{{{''.join(map(character, piece[0][1:-1]))}}}"
        if piece["meant"]:
            return "".join(map(in_formula, piece[0]))
        return character(piece["escaped"] or piece[0])

    return _MARKDOWN_PIECE.sub(converted, markdown)
