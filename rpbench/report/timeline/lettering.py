"""Fonts for the user's labels in static figures, which would draw a missing letter as a box."""

from collections.abc import Iterable
from contextlib import suppress

import matplotlib as mpl
from matplotlib import font_manager

from rpbench.report.finishing import FALLBACK_FONT
from rpbench.report.text import plain
from rpbench.report.timeline.story import shortened


class Lettering:
    """The installed font families that cover some labels, and the labels that none covers."""

    def __init__(self, labels: Iterable[str]) -> None:
        texts = list(dict.fromkeys(shortened(label, 200) for label in labels))
        self.families = list(mpl.rcParams["font.family"])
        self._missing = set("".join(texts)) - {" "}
        self._missing -= self._covered_by(font_manager.findfont(font_manager.FontProperties()))
        fonts = font_manager.fontManager.ttflist
        for font in sorted(fonts, key=lambda font: font.name != FALLBACK_FONT):
            if not self._missing:
                break
            placeholders_only = "lastresort" in font.name.lower().replace(" ", "")
            regular = font.style == "normal" and font.weight in (400, "normal")
            if regular and not placeholders_only and (covered := self._covered_by(font.fname)):
                self.families.append(font.name)
                self._missing -= covered
        self._unwritable = [text for text in texts if not self._missing.isdisjoint(text)]

    def text(self, label: str, most: int = 24) -> str:
        """The label for matplotlib; or its number in `remark`, if no font has its letters."""
        whole = shortened(label, 200)
        if whole in self._unwritable:
            return f"[{self._unwritable.index(whole) + 1}]"
        return plain(shortened(label, most))

    def remark(self) -> str:
        """What the reader must know of labels that were replaced; empty if none was."""
        if not self._unwritable:
            return ""
        key = ", ".join(
            f"[{number}] {_printable(shortened(label))}"
            for number, label in enumerate(self._unwritable, 1)
        )
        return (
            "No installed font has the characters of some labels, so the static figures "
            f"show numbers in their place: {key}. Install a font that has them, such as Noto Sans "
            "CJK for Chinese, Japanese and Korean, and clear matplotlib's font cache."
        )

    def _covered_by(self, path: str) -> set[str]:
        with suppress(OSError, RuntimeError):  # a damaged or removed font
            font = font_manager.get_font(path)
            return {letter for letter in self._missing if font.get_char_index(ord(letter))}
        return set()


def _printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else repr(letter)[1:-1] for letter in text)
