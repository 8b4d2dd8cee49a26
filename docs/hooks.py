"""What MkDocs adds to the pages: an entry for each metric, and the README's one definition."""

import re
from pathlib import Path
from typing import Any

from rpbench.metrics import METRICS

_README = Path(__file__).parents[1] / "README.md"
_DEFINITION = re.compile(r'<a name="model-labelled">.*?\n\n', re.DOTALL)
_ENTRY = """
::: {module}.{name}
    options:
      heading_level: 2
      show_signature: false
      separate_signature: false
"""


def on_page_markdown(markdown: str, **_: Any) -> str:
    entries = (
        _ENTRY.format(module=metric.compare.__module__, name=name)
        for name, metric in sorted(METRICS.items())
    )
    markdown = markdown.replace("<!-- each metric -->", "".join(entries))
    # The README is no page of the site, so there the overview shows its definition.
    (definition,) = _DEFINITION.findall(_README.read_text("utf-8"))
    markdown = markdown.replace("<!-- model-labelled -->", definition)
    return markdown.replace("../README.md#model-labelled", "index.md#model-labelled")
