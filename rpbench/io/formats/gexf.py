"""GEXF, Gephi's format, in any version; static or dynamic."""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from itertools import chain, compress, pairwise, product
from typing import Any, NamedTuple

import numpy as np

from rpbench.io.arcs import Arcs
from rpbench.io.attributes import WEIGHT_KEYS, AttributedGraph
from rpbench.io.formats.markup import Element, parse_xml, required, vector
from rpbench.io.formats.parts import Member, titled_members
from rpbench.io.options import Request
from rpbench.io.sources import Source
from rpbench.io.time.values import as_times, set_times


class _Spell(NamedTuple):
    start: str | None
    end: str | None
    end_excluded: bool = False
    weight: str | None = None


_ALWAYS = _Spell(None, None)


def read_gexf(source: Source, request: Request) -> list[Member]:
    """A member per graph of the file."""
    graphs = parse_xml(source, request.options.encoding).findall("graph")
    readers = [partial(_arcs, source.name, each, request) for each in graphs]
    return titled_members([each.get("timestamp") or each.get("id") for each in graphs], readers)


def _arcs(name: str, element: Element, request: Request) -> Arcs:
    """A row per edge, weighing the sum of its timed weights; or, for a series, per spell."""
    usual = element.get("defaultedgetype", "undirected")
    kinds = {usual, *(edge.get("type") for edge in element.iter("edge"))}
    graph = AttributedGraph(name, "directed" in kinds)
    graph.usual_weight = 1.0
    lifetimes = _add_vertices(graph, element)
    titles, defaults = _declared_attributes(element, "edge")
    spells: list[list[_Spell]] = []
    weight_spells: list[list[_Spell]] = []
    for edge in element.iter("edge"):
        source, target = required(edge, "source"), required(edge, "target")
        attributes, timed_weights = _values(edge, titles, defaults, request.options.weight)
        pairs = [(source, target)]
        kind = edge.get("type", usual)
        if kind == "mutual" and graph.directed:
            pairs.append((target, source))
        for pair in pairs:
            graph.add_edge(*pair, attributes, len(pairs) == 1 and kind != "directed")
            spells.append(_spells(edge))
            weight_spells.append(timed_weights)
    graph.check_counts(_declared(element, "nodes"), _declared(element, "edges"))
    if not any(chain(spells, weight_spells, lifetimes.values())):
        return graph.arcs(request, ["label"])
    arcs = graph.arcs(request._replace(need_time=False), ["label"])
    arcs.roles["time"] = "the spells"
    if request.need_time:
        clock = _Clock(name, [*spells, *weight_spells, *lifetimes.values()], request)
        by_edge = [
            clock.presence(own, weights, lifetimes[source], lifetimes[target])
            for own, weights, (source, target) in zip(
                spells, weight_spells, graph.pairs, strict=True
            )
        ]
        _spread_over_spells(arcs, by_edge, request)
    return arcs


def _declared(element: Element, tag: str) -> str | None:
    listing = element.find(tag)
    return None if listing is None else listing.get("count")


def _add_vertices(graph: AttributedGraph, element: Element) -> dict[Any, list[_Spell]]:
    """Add the nodes, and return the spells in which each exists."""
    lifetimes: dict[Any, list[_Spell]] = defaultdict(list)
    titles, defaults = _declared_attributes(element, "node")
    declared = element.findall("attributes[@class='node']/attribute")
    types = {titles[required(each, "id")]: each.get("type", "") for each in declared}
    graph.untyped = {title for title, kind in types.items() if kind != "string"} if types else None
    for node in element.iter("node"):
        values: dict[str, Any] = dict(defaults)
        values |= {titles.get(key, key): value for key, value in _node_values(node)}
        for title, value in values.items():
            if value and types.get(title, "").startswith("list"):
                values[title] = vector(value)
        graph.add_vertex(
            required(node, "id"),
            values | {"label": node.get("label") or values.get("label")},
        )
        lifetimes[node.get("id")] = _spells(node)
    return lifetimes


def _node_values(node: Element) -> Iterator[tuple[str, str | None]]:
    """Of a value that changes with time, the last comes last."""
    for value in node.findall("attvalues/attvalue"):
        yield value.get("for") or required(value, "id"), value.get("value")


def _declared_attributes(element: Element, kind: str) -> tuple[dict[str, str], dict[str, str]]:
    """The title of each id, and the default of each title."""
    titles = {}
    defaults = {}
    for attribute in element.findall(f"attributes[@class='{kind}']/attribute"):
        identifier = required(attribute, "id")
        titles[identifier] = attribute.get("title", identifier)
        if default := attribute.findtext("default", "").strip():
            defaults[titles[identifier]] = default
    return titles, defaults


def _values(
    edge: Element, titles: dict[str, str], defaults: dict[str, str], weight: str | None
) -> tuple[dict[str, Any], list[_Spell]]:
    """An edge's attributes, and the spells of its weight if that changes."""
    attributes: dict[str, Any] = dict(defaults)
    if "weight" in edge.attrib:
        attributes["weight"] = edge.get("weight")
    weight_titles = WEIGHT_KEYS if weight in (None, "weight") else (weight,)
    timed: dict[str, list[_Spell]] = defaultdict(list)
    for value in edge.iter("attvalue"):
        key = value.get("for") or required(value, "id")
        title = titles.get(key, key)
        if title in weight_titles and (spells := _own_spells(value)):
            timed[title] += [each._replace(weight=required(value, "value")) for each in spells]
        elif title != "weight" or "weight" not in edge.attrib:
            attributes[title] = value.get("value")
    for title in weight_titles:
        if title in timed:
            attributes[weight or "weight"] = sum(float(str(each.weight)) for each in timed[title])
            return attributes, timed[title]
    return attributes, []


def _own_spells(element: Element) -> list[_Spell]:
    """The spells in an element's XML attributes."""
    given = element.attrib
    if "timestamp" in given:
        return [_Spell(given["timestamp"], given["timestamp"])]
    if "timestamps" in given:
        moments = re.findall(r"[^<>\[\],;\s]+", given["timestamps"])
        return [_Spell(moment, moment) for moment in moments]
    if "intervals" in given:
        intervals = re.findall(r"[\[(]([^,;]*),([^,;\])]*)([\])])", given["intervals"])
        return [_Spell(start, end, bracket == ")") for start, end, bracket in intervals]
    start = given.get("start", given.get("startopen"))
    end = given.get("end", given.get("endopen"))
    excluded = given.get("endopen", "false") != "false"
    return [] if start is None and end is None else [_Spell(start, end, excluded)]


def _spells(element: Element) -> list[_Spell]:
    """When a node or an edge exists. Empty if it does not say."""
    children = element.findall("spells/spell") + element.findall("slices/slice")
    return [spell for child in children for spell in _own_spells(child)] or _own_spells(element)


class _Clock:
    """Compares the times of one graph, which the spells keep as text."""

    def __init__(self, name: str, spells: list[list[_Spell]], request: Request) -> None:
        texts = list({time for each in spells for spell in each for time in spell[:2] if time})
        times = as_times(name, texts, request.options.dayfirst)
        known = ~np.isnan(times)
        moments = times[known].astype(np.float64)
        self._moments: dict[Any, float] = dict(
            zip(compress(texts, known), moments.tolist(), strict=True)
        )

    def presence(
        self, own: list[_Spell], weights: list[_Spell], *lifetimes: list[_Spell]
    ) -> list[_Spell]:
        """The spells of an edge. Where they are left open, they last while both its ends exist."""
        spells = own or [_ALWAYS]
        if weights:
            spells = self._within(self._in_succession(weights), spells)
        if any(np.isinf(self._end(each) - self._start(each)) for each in spells):
            for lifetime in filter(None, lifetimes):
                spells = self._within(spells, lifetime)
        return spells

    def _start(self, spell: _Spell) -> float:
        return self._moments.get(spell.start, -np.inf)

    def _end(self, spell: _Spell) -> float:
        return self._moments.get(spell.end, np.inf)

    def _in_succession(self, weights: list[_Spell]) -> list[_Spell]:
        """Each weight is over when the next one starts."""
        weights = sorted(weights, key=self._start)
        for i, (earlier, later) in enumerate(pairwise(list(weights))):
            if self._start(earlier) < self._start(later) <= self._end(earlier):
                weights[i] = earlier._replace(end=later.start, end_excluded=True)
        return weights

    def _within(self, spells: list[_Spell], limits: list[_Spell]) -> list[_Spell]:
        """The parts of the spells that lie within the limits."""
        parts = []
        for spell, limit in product(spells, limits):
            later = max(spell, limit, key=self._start)
            sooner = min(spell, limit, key=lambda each: (self._end(each), not each.end_excluded))
            length = self._end(sooner) - self._start(later)
            if length > 0 or (length == 0 and not sooner.end_excluded):
                parts.append(_Spell(later.start, sooner.end, sooner.end_excluded, spell.weight))
        return parts


def _spread_over_spells(arcs: Arcs, by_edge: list[list[_Spell]], request: Request) -> None:
    """Turn a row per edge into a row per spell."""
    spells = [spell for each in by_edge for spell in each]
    arcs.repeat_rows([len(each) for each in by_edge])
    assert arcs.weights is not None
    for i, spell in enumerate(spells):
        if spell.weight is not None:
            arcs.weights[i] = float(spell.weight)
    texts = [spell.start for spell in spells] + [spell.end for spell in spells]
    set_times(arcs, texts, request.options, with_ends=True)
    assert arcs.times is not None and arcs.ends is not None
    arcs.ends_excluded = np.array([spell.end_excluded for spell in spells], dtype=bool)
    arcs.log = True
    if all(spell.weight is not None for spell in spells) and _are_slots(arcs.times, arcs.ends):
        arcs.spell_rule = "slot"
        arcs.ends_excluded = True
        arcs.reasons.append("The timed weights are tallies, in slots of one length.")


def _are_slots(starts: Any, ends: Any) -> bool:
    """Whether the spells have one length, and some follow each other but none overlap."""
    lengths = ends - starts
    if not len(lengths) or not (lengths == lengths[0]).all():
        return False
    gaps = [later - earlier for earlier, later in pairwise(np.unique(starts))]
    return bool(gaps) and min(gaps) == lengths[0]
