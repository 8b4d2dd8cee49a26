"""From a path to bytes: folders, archives, compression and text encodings."""

import bz2
import codecs
import gzip
import io
import lzma
import re
import tarfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

from rpbench.foundation.errors import (
    InputError,
    MissingFileError,
    TooLargeError,
    check_choice,
    notice,
)
from rpbench.io import bids
from rpbench.io.options import FREE_BYTES, MAX_BYTES, MAX_RATIO

_COMPRESSED: dict[bytes, Any] = {
    b"\x1f\x8b": gzip.open,
    b"\xfd7zXZ\x00": lzma.open,
    **{b"BZh%d" % level: bz2.open for level in range(1, 10)},
}
_ZIPPED_FORMATS = (".xlsx", ".xlsm", ".ods", ".npz")
_LITTER = re.compile(
    r"(^|/)(\.[^./]|~\$|__MACOSX|__pycache__|\$RECYCLE|System Volume Information"
    r"|readme|licen[sc]e|meta\.|ent\.|(eh)?thumbs\.db|desktop\.ini|Icon\r)"
    r"|(^|/)(?-i:CHANGES|CHANGELOG|COPYING|AUTHORS|Makefile|dataset_description\.json)$"
    # Backups, documents, pictures, scripts and brain images.
    r"|(~|\.(bak|tmp|swp|lnk|url|ini|md|rst|pdf|docx?|pptx?|rtf|tex|bib|cff|html?|png|jpe?g|gif|svg"
    r"|tiff?|py|ipynb|r|rmd|rproj|m|sh|bat|ya?ml|toml|nii|nii\.gz|gii|bvals?|bvecs?|tck|trk))$",
    re.I,
)
_R_DATA = re.compile(rb"RD[XAB][23]\n|[XB]\n(\0\0\0[\2\3]|[\2\3]\0\0\0)")
#: How a table of subjects is usually named.
SUBJECTS_NAME = re.compile(
    r"participant|subjects|metadata|labels|classes|phenotyp|demograph|covariates|manifest", re.I
)
NOTES_NAME = re.compile(
    r"(notes?|about|info|codebook|citation|description|config|params|settings)(\.txt|\.json)?", re.I
)
_DEEPEST_FOLDER = 3  # levels that are searched for graphs
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}


class Source(NamedTuple):
    """One unpacked file."""

    name: str  # as messages show it
    filename: str  # without folders and compression suffixes
    data: bytes

    @property
    def suffix(self) -> str:
        return PurePosixPath(self.filename).suffix.lower()

    @property
    def shape(self) -> str:
        """What the names of a numbered family of files share."""
        return re.sub(r"\d+", "#", self.filename)


def open_sources(path: Path) -> list[Source]:
    """The data files at a path: one, or those of a folder or archive in natural order."""
    if path.is_dir():
        found = [source for file in _data_files(path) for source in open_sources(file)]
    elif not path.exists():
        raise MissingFileError(f"There is no file {path}.")
    else:
        data = _file_bytes(path)
        budget = _Budget(str(path), min(MAX_BYTES, max(FREE_BYTES, MAX_RATIO * len(data))))
        found = _unpack(Source(str(path), path.name, data), budget)
    if not found:
        raise InputError(f"{path} holds no data file.")
    return sorted(found, key=lambda source: natural_order(source.name))


def _data_files(folder: Path, depth: int = 0) -> list[Path]:
    """The files in a folder; and in its subfolders, if it holds no graph of its own."""
    files, subfolders = _entries(folder)
    names = [entry.name for entry in files + subfolders]
    if (folder / bids.DESCRIPTION).exists() or bids.has_participants(names):
        ways = [file.relative_to(folder).as_posix() for file in _all_files(folder)]
        for up in ("..", "../.."):  # a derivative's participants are those of its data set
            is_derived = folder.resolve().is_relative_to((folder / up / "derivatives").resolve())
            if is_derived and (folder / up / "participants.tsv").is_file():
                ways.append(f"{up}/participants.tsv")
        return [folder / way for way in bids.graph_files(str(folder), ways)]
    stems = {file.stem for file in files if not NOTES_NAME.fullmatch(file.name)}
    only_subjects = len(stems) < 2 and all(map(SUBJECTS_NAME.search, stems))
    if not only_subjects or depth == _DEEPEST_FOLDER:
        return files
    return files + [file for each in subfolders for file in _data_files(each, depth + 1)]


def _entries(folder: Path) -> tuple[list[Path], list[Path]]:
    """The files and the subfolders, without litter."""
    with _unpacking(str(folder)):
        entries = [entry for entry in folder.iterdir() if not _LITTER.search(entry.name)]
    return list(filter(Path.is_file, entries)), list(filter(Path.is_dir, entries))


def _all_files(folder: Path, depth: int = 0) -> list[Path]:
    files, subfolders = _entries(folder)
    for each in subfolders:
        if each.name not in bids.OTHER_FOLDERS and depth < bids.DEEPEST_FOLDER:
            files += _all_files(each, depth + 1)
    return files


def _file_bytes(path: Path) -> bytes:
    budget = _Budget(str(path), MAX_BYTES)
    with _unpacking(str(path)), path.open("rb") as stream:
        size = path.stat().st_size
        if not size:  # a pipe has none
            return budget.read(stream)
        budget.spend(size)
        return stream.read(size + 1)


def choose(sources: list[Source], member: str | None, path: Path) -> Source:
    """The one file that was meant."""
    if len(sources) == 1:
        return sources[0]
    names = [source.name[len(str(path)) + 1 :] for source in sources]
    if member is None:
        raise InputError(
            f"{path} holds {len(sources)} files ({', '.join(names[:8])}). Name one with member= "
            "(--member), or read them as snapshots."
        )
    check_choice("member", member, names)
    return sources[names.index(member)]


def as_text(source: Source, encoding: str | None = None) -> str:
    """The text, with no byte-order mark and with "\\n" at the end of each line."""
    text = as_utf8(source, encoding).decode().removeprefix("\ufeff").removesuffix("\x1a")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def first_bytes(source: Source, count: int = 4000) -> bytes:
    """The start of a file, to tell its format by: without a byte-order mark or leading space."""
    head = source.data[:count]
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return head.decode(encoding, "ignore").encode().lstrip()
    return head.lstrip()


def as_utf8(source: Source, encoding: str | None = None) -> bytes:
    """The text in UTF-8, with no byte-order mark."""
    data = source.data
    if is_r_data(source):
        raise _r_advice(source)
    encoding = encoding or _evident_encoding(source)
    if encoding is None and data.isascii():
        return data
    try:
        return data.decode(encoding or "utf-8").encode()
    except LookupError:
        raise InputError(f"Unknown encoding {encoding!r}.") from None
    except UnicodeError as error:
        if encoding or not _may_be_windows_1252(data):
            line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
            raise InputError(
                f"{source.name}, line {line}: this is not {encoding or 'UTF-8'} text. Name the "
                "encoding with encoding= (--encoding)."
            ) from None
    notice(f"{source.name} is not UTF-8, so it is read as Windows-1252; encoding= names another.")
    return data.decode("cp1252").encode()


def is_r_data(source: Source) -> bool:
    return source.suffix in (".rds", ".rda", ".rdata") or bool(_R_DATA.match(source.data))


def _r_advice(source: Source) -> InputError:
    file = PurePosixPath(source.name.replace("\\", "/")).name
    is_workspace = source.data.startswith(b"RD")
    load = f'get(load("{file}")[1])' if is_workspace else f'readRDS("{file}")'
    return InputError(
        f"{source.name} is a file of R, which rpbench does not read. Export it in R:\n"
        f"    x <- {load}\n"
        '    write.csv(x, "graph.csv")  # a data frame or a matrix\n'
        '    igraph::write_graph(x, "graph.graphml", format = "graphml")  # a graph of igraph\n'
        '    write.csv(as.matrix(x), "graph.csv")  # a network of statnet, or a sparse matrix'
    )


def _evident_encoding(source: Source) -> str | None:
    """The encoding that a byte-order mark names, or that zero bytes between the letters show."""
    head = source.data[:2000]
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    if b"\0" not in head:
        return None
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) < 0.3 * len(head) or b"\0\0\0" in head:
        raise InputError(f"{source.name} is neither text nor a known binary format.")
    return "utf-16-be" if even > odd else "utf-16-le"


def _may_be_windows_1252(data: bytes) -> bool:
    """Well-formed UTF-8 beside the bad bytes means a damaged or mixed file, not a code page."""
    has_undefined_bytes = re.search(b"[\x81\x8d\x8f\x90\x9d]", data)
    return data.decode("utf-8", "ignore").isascii() and not has_undefined_bytes


class _Budget:
    """The bytes that a file may still unpack to."""

    def __init__(self, name: str, limit: int) -> None:
        self.name = name
        self.limit = limit
        self.left = limit

    def spend(self, size: int) -> None:
        self.left -= size
        if self.left < 0:
            raise TooLargeError(
                f"{self.name} holds more than {self.limit / 1e6:,.0f} MB. The limit is "
                f"{MAX_BYTES / 1e9:g} GB, and {MAX_RATIO} times the packed size; unpack "
                "or split it."
            )

    def read(self, stream: Any) -> bytes:
        chunks = []
        while chunk := stream.read(1 << 24):
            self.spend(len(chunk))
            chunks.append(chunk)
        return b"".join(chunks)


@contextmanager
def _unpacking(name: str) -> Iterator[None]:
    damage = (OSError, EOFError, RuntimeError, UnicodeError, zlib.error, lzma.LZMAError)
    try:
        yield
    except (*damage, zipfile.BadZipFile, tarfile.TarError) as error:
        raise InputError(f"Cannot read {name}: {error}.") from None


def _unpack(source: Source, budget: _Budget, depth: int = 0) -> list[Source]:
    """The data files within a compressed file or an archive; or else the file itself."""
    if depth > 4:
        raise InputError(f"{source.name} is packed more than four times over.")
    with _unpacking(source.name):
        for magic, opener in _COMPRESSED.items():
            if source.data.startswith(magic):
                filename = re.sub(r"\.(gz|bz2|xz)$", "", source.filename, flags=re.I)
                data = budget.read(opener(io.BytesIO(source.data)))
                return _unpack(Source(source.name, filename, data), budget, depth + 1)
        files = _archived_files(source, budget)
    if files is None:
        return [source]
    found = []
    wanted = [name for name, _ in files if not _LITTER.search(name)]
    parts = {part for name, _ in files for part in name.split("/")}
    if bids.DESCRIPTION in parts or bids.has_participants(parts):
        wanted = bids.graph_files(source.name, wanted)
    kept = set(wanted)
    for name, data in files:
        if name in kept:
            inner = Source(f"{source.name}/{name}", PurePosixPath(name).name, data)
            found += _unpack(inner, budget, depth + 1)
    return found


def _archived_files(source: Source, budget: _Budget) -> list[tuple[str, bytes]] | None:
    """The names and contents of the files in a zip or tar archive. None if it is neither."""
    data = source.data
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            budget.spend(sum(info.file_size for info in archive.infolist()))
            if source.suffix in _ZIPPED_FORMATS:
                return None
            names = [name for name in archive.namelist() if not name.endswith("/")]
            return [(name, archive.read(name)) for name in names]
    if data[257:262] == b"ustar":
        with tarfile.open(fileobj=io.BytesIO(data)) as tar:
            files = [info for info in tar if info.isfile()]
            budget.spend(max(0, sum(info.size for info in files) - len(data)))  # sparse files
            streams = [(info.name, tar.extractfile(info)) for info in files]
            return [(name, stream.read()) for name, stream in streams if stream]
    return None


def natural_order(name: str) -> list[Any]:
    """A key that sorts s2 before s10."""
    return [int(part) if i % 2 else part for i, part in enumerate(re.split(r"(\d+)", name))]
