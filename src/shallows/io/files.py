"""Finding, reading and decoding an input file, and keeping a record of what was understood."""

import codecs
import hashlib
import re
from dataclasses import dataclass, field
from pathlib import Path

from shallows.core.errors import InputError, suggestion
from shallows.core.limits import within_limit

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
BACKSLASH_MEND = 'Write paths with forward slashes, which work on Windows too: "data/lake.csv".'


@dataclass
class InputFile:
    """A file that a scenario uses, and what was made of it."""

    path: Path
    sha256: str = ""
    #: What `shallows check` shows.
    facts: dict[str, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    @classmethod
    def find(cls, name: str, folder: Path) -> "InputFile":
        if any(ord(letter) < 32 for letter in name):  # TOML read the \t of "data\temp.csv" as a tab
            raise InputError(f"the path {name!r} was written with a backslash. {BACKSLASH_MEND}")
        if "://" in name:
            raise InputError(
                f"'{name}' is an address, and nothing is fetched. Download it, and name the file."
            )
        path = (folder / Path(name).expanduser()).absolute()
        if path.is_file():
            return cls(path.resolve())
        if path.is_dir():
            raise InputError(f"{path} is a folder. Name the file in it.")
        if "\\" in name:
            raise InputError(f"there is no file '{name}', which has a backslash. {BACKSLASH_MEND}")
        beside = [p.name for p in path.parent.iterdir()] if path.parent.is_dir() else []
        hint = suggestion(path.name, beside) if beside else "Paths start at the scenario's folder."
        raise InputError(f"there is no file {path}. {hint}")

    def read_bytes(self) -> bytes:
        try:
            within_limit("bytes in an input file", self.path.stat().st_size, f"Cut {self.path.name} down.")
            data = self.path.read_bytes()
        except OSError as error:
            raise self.error(f"it cannot be read ({error.strerror}). Is it open in Excel?") from None
        self.sha256 = hashlib.sha256(data).hexdigest()
        return data

    def decode(self, data: bytes, encoding: str | None = None) -> str:
        """The text, with every line ending in a plain newline."""
        encoding = encoding or encoding_of(data)
        try:
            text = data.decode(encoding)
        except LookupError:
            raise self.error(f"there is no encoding '{encoding}'. Try \"cp1252\".") from None
        except UnicodeError:
            raise self.error(f"it is not {encoding} text. Set encoding, or save it as UTF-8.") from None
        if "\0" in text.rstrip("\0"):
            raise self.error("it holds NUL bytes, so is damaged or not text. Save it as CSV, xlsx or ods.")
        if not text.strip():
            raise self.error("it is empty.")
        if encoding not in ("utf-8", "utf-8-sig"):
            self.facts["encoding"] = encoding
        return text.strip("\ufeff\0\x1a").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")

    def sidecar(self, ending: str) -> "InputFile | None":
        """The file beside this map that has this ending. Capitals do not count, as on Windows."""
        name = re.sub(r"(?i)\.(gz|bz2|xz|zip)$", "", self.path.name)
        start = name if ending in (".aux.xml", ".msk") else Path(name).stem
        exact = self.path.with_name(start + ending)
        paths = [exact, *sorted(x for x in exact.parent.glob("*") if x.name.lower() == exact.name.lower())]
        return next((InputFile(path) for path in paths if path.is_file()), None)

    def warn(self, text: str) -> None:
        if text not in self.warnings:
            self.warnings.append(text)

    def error(self, problem: str, line: int | None = None) -> InputError:
        where = self.path.name if line is None else f"{self.path.name}, line {line}"
        return InputError(f"{where}: {problem}")


def encoding_of(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:4000]
    for zeros, encoding in ((head[1::2], "utf-16-le"), (head[::2], "utf-16-be")):
        if zeros.count(0) > 0.7 * len(zeros) > 0:
            return encoding
    # Code pages agree on digits and signs, so a wrong guess can spoil a label but not a number.
    for encoding in ("utf-8", "cp1252"):
        try:
            data.decode(encoding)
        except UnicodeError:
            continue
        return encoding
    return "latin-1"
