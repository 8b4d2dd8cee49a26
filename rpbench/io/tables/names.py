"""What the title of a column says about its role."""

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from rpbench.io.tables.cells import Row


def _listed(text: str) -> list[str]:
    return text.split()


def _pairs(text: str) -> list[tuple[str, ...]]:
    return [tuple(pair.split("/")) for pair in text.split()]


# The words for each role, best first.
_ROLE_WORDS = {
    "source": _listed("source from sender src origin tail caller u i ego start"),
    "target": _listed(
        "target to recipient receiver dst dest destination tgt trg head callee v j alter end "
        "recipients receivers targets"
    ),
    "weight": _listed("weight weights w value count strength amount frequency freq conductance n"),
    "time": _listed(
        "timestamp datetime date time t ts unixtime epoch when sent created day week month "
        "year step timestep period snapshot wave"
    ),
}
PARTLY = 100  # added to the rank of a title that has other words too, such as "from bus"
PLAIN = 11  # the certainty of titles that can hardly mean anything but the ends
MISMATCHED = 8  # that of two words for ends that make no usual pair
WEAK = frozenset(_listed("u v i j start end head tail"))  # these often mean something else
_FILLER = frozenset(_listed("id node vertex name label user edge at address utc of"))
_USUAL_PAIRS = _pairs(
    "source/target from/to sender/recipient sender/receiver src/dst src/dest src/tgt src/trg "
    "origin/dest origin/destination source/destination tail/head caller/callee u/v i/j ego/alter "
    "start/end"
)
# Two titles that differ only by one of these are the same thing at the two ends.
_TWIN_MARKS = _pairs(
    "1/2 0/1 a/b i/j u/v x/y o/d f/t s/t from/to left/right first/second one/two home/away "
    "exporter/importer reporter/partner parent/child citing/cited follower/followee init/term "
    "winner/loser buyer/seller lender/borrower predator/prey consumer/resource pre/post "
    "bait/prey dep/arr departure/arrival orig/dest orig/dst subject/object von/nach origen/destino"
)
_THIRD_MARK = {"2": "3", "1": "2", "b": "c", "j": "k", "y": "z"}
_NUMBERED = re.compile(r".{2,}?[ _.-]?[12]|.{2,}?[ _.-][ab]|.{2,}[a-z][AB]")
_AUTOMATIC = re.compile(r"(V|X|_?c|col|column|field|var|unnamed:)?[ _.]?\d+", re.I)

_IDENTIFIERS = frozenset(_listed("id uid suid uuid index idx key row rowid unnamed"))
_CATEGORIES = frozenset(
    _listed(
        "label type kind class category code group layer relation interaction sign direction "
        "directed flag status color colour sex gender pmid pubmed zip circuit ckt"
    )
)
_MEASURES = frozenset(
    _listed(
        "rating score corr correlation similarity flow volume capacity duration distance dist cost "
        "length passengers trips trade exports imports total quantity probability confidence"
    )
)
_COUNTS = frozenset(_listed("cnt nbr nb num number qty units tie ties"))
_LENGTHS = frozenset(_listed("distance dist cost length km miles delay"))
_PROPERTIES = frozenset(
    _listed(
        "age sex gender class type lat latitude lon lng long longitude pos position coord score "
        "goals points degree size count weight value time date year month day hour timestamp kv"
    )
)
_DURATIONS = frozenset(_listed("travel flow air elapsed delay duration wait lead transit zone"))
_STARTS = frozenset(_listed("start begin onset since from first started starts tstart"))
_ENDS = frozenset(_listed("end stop finish terminus until till to last ended ends tend"))
_TIME_WORDS = frozenset([*_ROLE_WORDS["time"], "valid", "seen", "active"])

# Kinds of vertices. Two columns of different kinds are the two sides of a two-mode network.
_KINDS = [
    "user person people member customer author actor actress student employee reviewer player "
    "director voter editor developer participant respondent patient woman hero character friend "
    "follower manager owner inventor legislator individual client visitor",
    "item product movie film book song track anime game video comic joke recipe business asin isbn",
    "paper article page publication patent document doc post thread question wiki",
    "group club event committee board team course project repo repository forum subreddit outlet",
    "company firm organization organisation institution venue journal",
    "tag keyword topic word term genre skill ingredient",
    "artist band",
    "gene protein",
    "disease",
    "drug compound chemical",
    "plant host",
    "pollinator parasite",
    "country city location place",
    "order invoice basket receipt transaction purchase playlist session",
    "store shop restaurant hospital school",
]
_KIND_OF = {word: kind for kind, text in enumerate(_KINDS) for word in text.split()}
_OTHER_NOUNS = frozenset(_listed("name node vertex neighbor neighbour contact who whom"))


class NamedEnds(NamedTuple):
    """Two columns whose titles make them the ends of an edge."""

    source: int
    target: int
    certainty: int  # from 12 for "source" and "target", down to 6
    explicit: bool  # they are named as a graph's ends, so a weight would be named as one too


@lru_cache(maxsize=4096)
def words(title: str) -> tuple[str, ...]:
    """The words of a title in lower case, without units in brackets."""
    bare = re.sub(r"\(.*?\)|\[.*?\]", "", title[:200])
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})", " ", bare)
    return tuple(re.findall(r"[^\W_]+", spaced.lower()))


@lru_cache(maxsize=4096)
def role_rank(title: str, role: str) -> int | None:
    """How well a title fits a role, lower being better; None if it does not."""
    known = _ROLE_WORDS[role]
    telling = [word for word in words(title) if word not in _FILLER]
    joined = re.sub("(node)?id$|node$", "", "".join(telling))
    if joined in known:
        return known.index(joined)
    ranks = [known.index(word) for word in telling if word in known and len(word) > 1]
    return PARTLY + min(ranks) if ranks and len(telling) <= 3 else None


def names_exactly(title: str, role: str) -> bool:
    """Whether the title is a word for the role, and nothing more."""
    return role_rank(title, role) in range(PARTLY)


def is_weight_or_time(title: str) -> bool:
    """Whether the title is a word for a weight or for a time, and nothing more."""
    return names_exactly(title, "weight") or names_exactly(title, "time")


def is_identifier(title: str) -> bool:
    """Whether the title is that of an id, as in "UID" or "line_id"."""
    return not title or not _IDENTIFIERS.isdisjoint(words(title))


def is_row_number(title: str) -> bool:
    """Whether the title is one that programs give to the numbers of the rows."""
    return set(words(title)) - {"0", "edge"} <= _IDENTIFIERS


def is_category(title: str) -> bool:
    """Whether numbers under this title are codes, which measure nothing."""
    return is_identifier(title) or not _CATEGORIES.isdisjoint(words(title)[-1:])


def is_measure(title: str) -> bool:
    """Whether numbers under this title measure a tie, as "rating" does."""
    return not _MEASURES.isdisjoint(words(title))


def is_plain_weight(title: str) -> bool:
    """Whether the title can mean nothing but the weight of an edge."""
    telling = set(words(title)) - _FILLER
    return bool(telling) and telling <= {"weight", "weights", "w", "conductance"}


def is_amount(title: str) -> bool:
    """Whether numbers under this title may say how much: "flow", "cnt", "synapses" or a year."""
    parts = words(title)
    if not parts or vertex_kind(title) is not None or is_identifier(title):
        return False
    is_plural = re.fullmatch(r"[a-z]{3,}(?<![sui])s", parts[-1]) and not is_known(title)
    is_year = any(re.fullmatch(r"[xy]?(19|20)\d\d", part) for part in parts)
    counts = parts[0] in _COUNTS or parts[-1] in _COUNTS - {"nbr", "num", "number"}
    named = is_measure(title) or role_rank(title, "weight") is not None
    return bool(is_plural or is_year or counts or named)


def is_length(title: str) -> bool:
    """Whether larger numbers under this title mean a weaker tie."""
    return not _LENGTHS.isdisjoint(words(title)) or role_rank(title, "time") is not None


def shared_word(first: str, second: str) -> str | None:
    """A word for a kind of vertex that two titles share, as "zone" in "pickup_zone"."""
    if any(is_property(title) or is_amount(title) for title in (first, second)):
        return None
    shared = set(words(first)) & set(words(second)) - _IDENTIFIERS - _CATEGORIES - {
        "of",
        "the",
        "num",
    }
    return max(sorted(shared), key=len, default=None)


def is_duration(title: str) -> bool:
    """Whether the title is that of a length of time, as in "travel time"."""
    return not _DURATIONS.isdisjoint(words(title))


def is_property(title: str) -> bool:
    """Whether the title describes an end without naming it, as "age1" and "start_lat" do."""
    return not _PROPERTIES.isdisjoint(_tokens(title))


def is_automatic(header: Row) -> bool:
    """Whether a program made the titles up, as with V1, V2, V3."""
    titles = header[1:] if header and is_row_number(header[0]) else header
    if not titles or not all(map(_AUTOMATIC.fullmatch, titles)):
        return False
    numbers = [re.sub(r"\D", "", title) for title in titles]
    return any(numbers == [str(i + first) for i in range(len(titles))] for first in (0, 1))


def spell_side(title: str) -> str | None:
    """Which end of a stretch of time the title names: "start", "end" or neither."""
    text = re.sub(r"(?<=[a-z]{3})(time|date)$", "", " ".join(words(title)))
    rest = [word for word in text.split() if word not in _TIME_WORDS and word != "at"]
    if len(rest) != 1:
        return None
    if rest[0] in _STARTS:
        return "start"
    return "end" if rest[0] in _ENDS else None


def noun(title: str) -> str:
    """What a column lists: "user" for "userId"."""
    telling = [word for word in words(title) if word not in ("id", "idx", "name", "no")]
    return re.sub(r"(?<=\w{4})id$", "", " ".join(telling))


def vertex_kind(title: str) -> int | None:
    """A number for the kind of thing that a title names, such as people; None if unknown."""
    name = noun(title)
    return _KIND_OF.get(name, _KIND_OF.get(name.removesuffix("s")))


def are_two_kinds(first: str, second: str) -> bool:
    """Whether two titles name different kinds of things, as "user" and "item" do."""
    kinds = {vertex_kind(first), vertex_kind(second)}
    return None not in kinds and len(kinds) == 2


def is_known(title: str) -> bool:
    """Whether a cell is a common title of a column."""
    is_role = any(names_exactly(title, role) for role in _ROLE_WORDS) and len(title) > 1
    last_word = "".join(words(title)[-1:]).removesuffix("s")
    is_noun = vertex_kind(title) is not None or last_word in _OTHER_NOUNS
    return is_role or is_noun or title.lower() in _MEASURES | _CATEGORIES | _IDENTIFIERS


def named_ends(header: Row) -> list[NamedEnds]:
    """The pairs of columns that the titles propose as the ends, best first."""
    titles = header[:200]
    found = [*_by_role_words(titles), *_twins(titles)]
    return sorted(found, key=lambda ends: -ends.certainty)


def _by_role_words(header: Row) -> Iterator[NamedEnds]:
    def ranked(role: str) -> list[tuple[int, int]]:
        ranks = ((role_rank(title, role), i) for i, title in enumerate(header))
        return sorted((rank, i) for rank, i in ranks if rank is not None)[:12]

    for (first, source), (second, target) in product(ranked("source"), ranked("target")):
        if source == target:
            continue
        pair = (_ROLE_WORDS["source"][first % PARTLY], _ROLE_WORDS["target"][second % PARTLY])
        alike = set(words(header[source])) - {pair[0]} == set(words(header[target])) - {pair[1]}
        if max(first, second) >= PARTLY:
            certainty = 10 if alike else MISMATCHED
        elif WEAK.isdisjoint(pair):
            certainty = PLAIN + 1 if pair in _USUAL_PAIRS and alike else PLAIN
        else:
            certainty = 9 if pair in _USUAL_PAIRS else MISMATCHED
        yield NamedEnds(source, target, certainty, explicit=True)


def _tokens(title: str) -> tuple[str, ...]:
    """The words, with numbers and a prefix such as that of "fbus" split off."""
    text = re.sub(r"^(from|to|f|t)(?=bus|node|zone)", r"\1 ", " ".join(words(title)))
    return tuple(re.findall(r"\d+|[^\W\d]+", text))


def _twins(header: Row) -> Iterator[NamedEnds]:
    tokens = [_tokens(title) for title in header]
    position = {parts: i for i, parts in reversed(list(enumerate(tokens)))}
    for source, parts in enumerate(tokens):
        for mark, other in _TWIN_MARKS:
            if mark not in parts or parts in (("x",), ("0",), ("1",)):
                continue
            at = len(parts) - 1 - parts[::-1].index(mark)
            target, third = (
                position.get((*parts[:at], each, *parts[at + 1 :]))
                for each in (other, _THIRD_MARK.get(other, ""))
            )
            if target is not None and third is None:
                explicit = bool(_NUMBERED.fullmatch(header[source])) and mark in ("1", "a")
                yield NamedEnds(source, target, 10 if explicit else 6, explicit)
