"""What GraphML and GEXF share: XML, with its namespaces set aside."""

import re
from typing import Any
from xml.etree import ElementTree

from rpbench.foundation.errors import InputError
from rpbench.graph.attributes import typed_cells
from rpbench.io.sources import Source, as_utf8

Element = ElementTree.Element


def parse_xml(source: Source, encoding: str | None) -> Element:
    """The root element. Tags lose their namespace, as writers disagree on it."""
    declared = re.match(rb"<\?xml[^>]*encoding=.([\w-]+)", source.data)
    if declared and b"utf" not in declared[1].lower():
        encoding = encoding or declared[1].decode()
    data = as_utf8(source, encoding)
    if b"<!ENTITY" in data:
        raise InputError(f"{source.name} defines XML entities, which can expand without limit.")
    root = ElementTree.fromstring(re.sub(rb"^\s*<\?xml[^>]*>", b"", data))
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root


def vector(text: str) -> list[Any]:
    """The items of a list attribute: "[1.5, 2]", "1.5, 2" or, in GEXF 1.2, "a|b"."""
    items = re.split(r"[,|;]", text.strip().removeprefix("[").removesuffix("]"))
    return typed_cells([item.strip().strip("'\"") for item in items if item.strip()])


def required(element: Element, attribute: str) -> str:
    """An attribute without which the element means nothing."""
    if attribute not in element.attrib:
        raise ValueError(f"a <{element.tag}> has no {attribute}")
    return element.attrib[attribute]
