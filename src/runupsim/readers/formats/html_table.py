"""The table on a web page, as the IOC's sea level stations give their records."""

from html.parser import HTMLParser
from pathlib import Path

from ...core.errors import InputError
from ..text import read_text
from .lines import Lines, of_rows


class _Tables(HTMLParser):
    """Gathers the rows of each table. Pages leave out end tags, so a start tag ends a cell too."""

    def __init__(self) -> None:
        super().__init__()
        self.tables: list[list[list[str]]] = []
        self.open: list[list[list[str]]] = []
        self._in_cell = False
        self._spanned = 0

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "table":
            self.tables.append([[]])
            self.open.append(self.tables[-1])
            self._in_cell, self._spanned = False, 0
        elif self.open and tag == "tr":
            self.open[-1] += [[]] if self.open[-1][-1] else []
            self._in_cell, self._spanned = False, 0
        elif self.open and tag in ("td", "th", "caption"):
            self.open[-1][-1] += [""] * (1 + self._spanned)
            span = dict(attrs).get("colspan") or ""
            self._spanned = max(int(span) - 1, 0) if span.isdecimal() and len(span) < 3 else 0
            self._in_cell = True
        elif tag == "br":
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        self._in_cell &= tag not in ("td", "th", "caption", "tr", "table")
        if tag == "table" and self.open:
            self.open.pop()

    def handle_data(self, data: str) -> None:
        if self._in_cell:
            self.open[-1][-1][-1] += data


def read_html(path: Path) -> Lines:
    """The page's longest table."""
    page = _Tables()
    try:
        page.feed(read_text(path))
    except AssertionError as error:  # how the parser refuses a broken declaration
        raise InputError(f"{path.name} is a damaged HTML page: {error}. Save it again.") from None
    *others, rows = sorted([[], *page.tables], key=len)
    if len(rows) < 2:
        raise InputError(
            f"{path.name} is an HTML page or XML with no table in it. If a download gave it, it "
            "may be the server's complaint: open it in a browser. Else save its numbers as CSV."
        )
    if any(rows is table for table in page.open):
        raise InputError(f"{path.name} is an HTML page that is cut short. Download it again.")
    rival = 4 * len(others[-1]) > len(rows)
    doubt = f"warning: {path.name} holds several long tables, of which the longest was read"
    return of_rows(rows, "HTML table", notes=[doubt] * rival)
