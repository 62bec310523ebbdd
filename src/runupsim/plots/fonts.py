"""Fonts for labels that Matplotlib's own cannot draw, such as Japanese names."""

import warnings
from contextlib import suppress
from functools import cache

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.text import Text

NO_FONT = (
    "no installed font has some letters of the labels ({}), so they are drawn as boxes. Install "
    "one that has, such as Noto Sans CJK (on Debian, fonts-noto-cjk)."
)


def find_fonts(figure: Figure, advise: bool = True) -> None:
    """Let the figure's texts fall back on an installed font that has their letters."""
    texts = figure.findobj(Text)
    shown = [text.get_text() for text in texts]
    shown += [label.get_text() for axes in figure.axes for label in axes.get_xticklabels()]
    usual = font_manager.findfont(font_manager.FontProperties())
    lacking = {c for c in "".join(shown) if c.isprintable() and ord(c) not in _letters(usual)}
    if not lacking:
        return
    # Matplotlib's own list does not know of a font that was installed after it was made.
    paths = sorted(font_manager.findSystemFonts(), key=lambda p: ("Regular" not in p, p))
    for path in paths:
        if lacking and (found := {c for c in lacking if ord(c) in _letters(path)}):
            lacking -= found
            font_manager.fontManager.addfont(path)
            family = font_manager.get_font(path).family_name
            for text in figure.findobj(Text):
                text.set_fontfamily([*text.get_fontfamily(), family])
    if lacking and advise:
        warnings.warn(NO_FONT.format("".join(sorted(lacking)[:5])), stacklevel=3)


@cache
def _letters(path: str) -> frozenset[int]:
    with suppress(RuntimeError, OSError):
        font = font_manager.get_font(path)
        # Some fonts have a placeholder for every letter, and some only pictures of one size.
        if font.scalable and "lastresort" not in font.family_name.lower().replace(" ", ""):
            return frozenset(font.get_charmap())
    return frozenset()
