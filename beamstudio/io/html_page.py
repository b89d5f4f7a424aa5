"""A self-contained HTML page, plain enough for Qt to print as well."""

from base64 import b64encode
from collections.abc import Iterable, Sequence
from html import escape

from beamstudio.io.figures import Picture, render_figure
from beamstudio.model.progress import checkpoint
from beamstudio.model.study import Figure, Table

_STYLE = """
body { font-family: 'Segoe UI', 'Helvetica Neue', 'DejaVu Sans', sans-serif; font-size: 10pt;
  color: #1c2128; background: #ffffff; }
h1 { font-size: 20pt; margin-bottom: 2px; }
h2 { font-size: 14pt; color: #0b5a8a; margin-top: 24px; }
h3 { font-size: 10.5pt; margin-top: 14px; margin-bottom: 4px; }
table { border-collapse: collapse; margin-top: 4px; margin-bottom: 8px; }
th, td { padding: 3px 9px; border-bottom: 1px solid #d8dde3; }
th { background: #eef2f6; }
.quiet { color: #59636e; }
.warning { color: #9a3b00; }
"""
_BROWSER_STYLE = (
    "body { max-width: 820px; margin: 24px auto; padding: 0 16px; } img { width: 100%; }"
)
_PICTURE_TYPES = {"png": "image/png", "svg": "image/svg+xml"}
_PICTURE_SIZE = 'width="620"'


class Page:
    """Everything given to it is plain text."""

    def __init__(self, picture: Picture) -> None:
        self._picture = picture
        self._parts: list[str] = []

    def document(self, title: str) -> str:
        body = "\n".join(self._parts)
        style = _STYLE + _BROWSER_STYLE if self._picture == "svg" else _STYLE
        return (
            '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
            '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
            f"<title>{escape(title)}</title>\n<style>{style}</style>\n</head>\n<body>\n"
            f"{body}\n</body>\n</html>\n"
        )

    def add(self, tag: str, text: str, style: str = "") -> None:
        opening = f'{tag} class="{style}"' if style else tag
        self._parts.append(f"<{opening}>{escape(text)}</{tag}>")

    def messages(self, texts: Iterable[str], style: str) -> None:
        for text in texts:
            self.add("p", text, style)

    def rows(self, headings: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
        def line(tag: str, cells: Sequence[str]) -> str:
            aligned = (
                f'<{tag} align="{"right" if index else "left"}">{escape(cell)}</{tag}>'
                for index, cell in enumerate(cells)
            )
            return f"<tr>{''.join(aligned)}</tr>"

        body = "\n".join(line("td", row) for row in rows)
        self._parts.append(f"<table>\n<thead>{line('th', headings)}</thead>\n{body}\n</table>")

    def table(self, table: Table, most: int | None = None) -> None:
        self.rows([column.heading for column in table.columns], table.formatted()[:most])

    def figure(self, figure: Figure) -> None:
        checkpoint()
        data = b64encode(render_figure(figure, self._picture)).decode("ascii")
        source = f"data:{_PICTURE_TYPES[self._picture]};base64,{data}"
        self._parts.append(
            f'<p><img alt="{escape(figure.title)}" {_PICTURE_SIZE} src="{source}"></p>'
        )
