"""Quoting for Hydra's grammar, which takes few characters unquoted and reads "\\" as an escape.

The grammar is at https://hydra.cc/docs/1.3/advanced/override_grammar/basic/.
"""

import re
from functools import cache

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Quote, QuotedString
from hydra.errors import HydraException

# Text rather than a slip in Hydra's syntax: it has a character that the grammar does not know, a
# separator of folders, or a file's suffix.
_TEXT = re.compile(r"""[^\x00-\x7f]|[~&#!;^`<>/\\]|\.[A-Za-z]\w*([],}]|$)""")
# Windows paths that Hydra accepts and misreads: \\server\share, and a\,.\b as a single value.
_MISREAD = re.compile(r"(^|[\[,]|\w\w:) *\\\\[^\\,]+\\[^\\]|\\, *([A-Za-z]:|\.\.?)\\")
_QUOTED = r"""'[^']*'|"[^"]*\""""
_INTERPOLATION = r"\$\{[^}]*\}"
_IN_SWEEP = re.compile(rf"(?:{_QUOTED})(?=,|$)|(?:{_INTERPOLATION}|[^,])+")
# A colon follows a key, unless it is that of a drive or of a scheme such as file://.
_IN_CONTAINER = re.compile(
    rf"{_QUOTED}|(?<=[{{,]) *(?![A-Za-z]:\\)\w+:(?!//)|(?:{_INTERPOLATION}|[^][{{}},])+"
)


def quoted(text: str) -> str:
    """Text as one value of an override."""
    return QuotedString(text, Quote.single).with_quotes()


def with_quoted_text(override: str) -> str:
    r"""The override, with quotes around any path or name that Hydra cannot read without.

    >>> print(with_quoted_text(r"graph.file=C:\Users\Zoë\a.csv,b.csv"))
    graph.file='C:\Users\Zoë\a.csv',b.csv
    """
    key, equals, value = override.partition("=")
    if not _TEXT.search(value) or (_parses(value) and not _MISREAD.search(value)):
        return override
    if value.count("[") != value.count("]"):  # a slip, which Hydra's own message names
        return override
    is_container = value[0] + value[-1] in ("[]", "{}")
    items = _IN_CONTAINER if is_container else _IN_SWEEP
    return key + equals + items.sub(lambda item: _quoted_item(item[0]), value)


def _quoted_item(item: str) -> str:
    text = item.strip()
    if re.fullmatch(_QUOTED, text):  # a folder's last backslash escapes the closing quote
        return item if _parses(text) else quoted(text[1:-1])
    is_readable = _parses(text) and "\\" not in text
    return quoted(text) if _TEXT.search(text) and not is_readable else item


@cache
def _parses(value: str) -> bool:
    try:
        OverridesParser.create().parse_overrides([f"key={value}"])
    except HydraException:
        return False
    return True
