"""A scenario: read, checked and ready to run."""

import hashlib
import os
import shutil
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import tomli_w

from shallows import models
from shallows.core.errors import InputError, InputWarning, suggestion
from shallows.core.forcing import Forcing
from shallows.core.grid import Grid
from shallows.io import documents, period, plans
from shallows.io.documents import Document
from shallows.io.files import InputFile
from shallows.io.scenarios import Resolver, about

EXAMPLES = Path(__file__).parent.parent / "examples"
_OUTSIDE_THE_MODEL = (*period.KEYS, *plans.PLANS, "options")


class Scenario:
    """A lake and its model. Get one from `load`; it never changes."""

    def __init__(self, document: Document, folder: Path, name: str, cache: dict | None = None) -> None:
        self._document, self._folder, self._name = document, folder, name
        self._cache = {} if cache is None else cache
        documents.require_format(document.get("format", documents.FORMAT), documents.FORMAT, "it")
        top = period.read_top(document)
        tables = {key: value for key, value in document.items() if key not in _OUTSIDE_THE_MODEL}
        tables, sections, build = models.choose(tables)
        known = [*_OUTSIDE_THE_MODEL, *(section.name.partition(".")[0] for section in sections)]
        for key in tables.keys() - known:
            owners = [
                f"{s.name}.{key}"
                for s in sections
                if not s.labelled and any(p.name == key for p in s.parameters)
            ]
            raise InputError(
                f"unknown key '{key}'. {suggestion(owners[0] if owners else key, known + owners)}"
            )

        resolver = Resolver(folder, period.calendar_of(top), self._cache)
        settings = resolver.resolve(tables, sections, top.get("report_day"))
        self._model = build(settings)
        self._seed: int = top.get("seed", 0)
        self._files = resolver.files
        self._plans = {
            name: plans.read_plan(name, document[name]) for name in plans.PLANS if name in document
        }
        self._options = _options(document.get("options", {}))

        length = {} if top.keys() & {"end", "years", "days"} else {"years": period.DEFAULT_YEARS}
        rest = {key: _anchored(document[key], folder) for key in (*plans.PLANS, "options") if key in document}
        self._resolved = {"format": documents.FORMAT} | top | length | {"seed": self._seed}
        self._resolved |= resolver.document(settings) | rest
        self._warnings = [
            f"{key}: {file.path.name}: {text}" for key, file in self._files for text in file.warnings
        ]
        for path, value in settings.values.items():
            self._warnings += (
                [f"{path}: {note}" for note in value.notes] if isinstance(value, Forcing) else []
            )
        self._warnings += self._model.notes

    @property
    def title(self) -> str:
        """The scenario's title, or else the name of its file."""
        return str(self._document.get("title", Path(self._name).stem))

    @property
    def parameters(self) -> dict[str, float]:
        """What an analysis can vary, by path, with its value. For a forcing that is its mean."""
        return {path: self._model.values[path] for path in self._model.parameters}

    @property
    def outputs(self) -> list[str]:
        """The paths of what the model reports."""
        return [*self._model.outputs, *self._model.profiles]

    def set(self, changes: Mapping[str, Any]) -> "Scenario":
        """A scenario with other values at these paths, checked again. None removes a key."""
        with about(self._name):
            changed = Scenario(
                documents.changed(self._document, changes), self._folder, self._name, self._cache
            )
        changed._warn(known=self._warnings)
        return changed

    def to_toml(self) -> str:
        """The scenario with every default written out, and files by their full path."""
        return tomli_w.dumps(self._resolved)

    def __repr__(self) -> str:
        return f"<Scenario {self.title!r}: {self._model.calendar.describe()}>"

    def _warn(self, known: list[str] | None = None) -> None:
        for text in self._warnings:
            if text not in (known or ()):
                warnings.warn(text, InputWarning, stacklevel=3)

    def _variants(self) -> dict[str, "Scenario"]:
        """The scenario under each of its options."""
        variants = {}
        for name, changes in self._options.items():
            with about(f"{self._name}: [options.{name}]"):
                present = dict(documents.leaves(self._document))
                for path in (path for path, value in changes.items() if value is None):
                    if not any(f"{key}.".startswith(f"{path}.") for key in present):
                        raise InputError(
                            f"the scenario has no '{path}' to do without. {suggestion(path, self._model.settings.tables)}"
                        )
                document = documents.changed(self._document, changes | {"options": None})
                variants[name] = Scenario(document, self._folder, name, self._cache)
        return variants

    def _plan(self, name: str) -> Any:
        return self._plans[name] if name in self._plans else plans.read_plan(name, {})

    def _hashes(self) -> dict[str, str]:
        return {file.path.as_posix(): file.sha256 for _, file in self._files}

    def _fingerprint(self, ignoring: tuple[str, ...] = ()) -> str:
        """Stands for all that decides a result, wherever the files are."""
        kept = {key: value for key, value in self._resolved.items() if key not in ("title", *ignoring)}
        hashes = self._hashes()
        plain = sorted(
            (path, repr(hashes.get(v, v) if isinstance(v, str) else v)) for path, v in documents.leaves(kept)
        )
        return hashlib.sha256(repr(plain).encode()).hexdigest()

    def _as_changes(self, values: Mapping[str, float]) -> dict[str, Any]:
        """What to `set` to get a member of a batch, in which a forcing goes by its mean."""
        model = self._model
        changes: dict[str, Any] = {}
        for path, value in values.items():
            if path == "lake.extinction" and "lake.secchi" in model.values:
                path, value = "lake.secchi", model.values["lake.secchi"] * model.values[path] / value
            now = model.settings[path]
            if isinstance(now, Grid) and now.cells > 1:
                raise InputError(f"{path} of a lake of many cells is not one number. Use lake.water_level.")
            if isinstance(now, Forcing) and not now.constant:
                changes |= {f"{path}.mean": float(value), f"{path}.scale": None, f"{path}.add": None}
            else:
                changes[path] = bool(value) if isinstance(now, bool) else float(value)
        return changes


def load(
    source: str | os.PathLike[str] | Mapping[str, Any], changes: Mapping[str, Any] | None = None
) -> Scenario:
    """Read and check a scenario: a TOML file, the name of an example, or a dict of the same form.

    `changes` maps dotted paths to values, as `--set` does. Bad input raises `InputError`.
    """
    if isinstance(source, Mapping):
        document, folder, name = documents.plain(source), Path.cwd(), "scenario"
    else:
        name = os.fspath(source)
        if not Path(name).is_file() and name in examples():
            file = InputFile(EXAMPLES / f"{name}.toml")
        elif Path(name).suffix or Path(name).is_file() or len(Path(name).parts) > 1:
            file = InputFile.find(name, Path.cwd())
        else:
            raise InputError(
                f"'{name}' is neither a scenario file nor an example. {suggestion(name, examples())}"
            )
        document, folder = documents.read_document(file), file.path.parent
    with about(name):
        scenario = Scenario(documents.changed(document, changes or {}), folder, name)
    scenario._warn()
    return scenario


def examples() -> dict[str, str]:
    """The names of the bundled examples, with their titles."""
    files = sorted(EXAMPLES.glob("*.toml"), key=lambda path: path.stem)
    return {path.stem: documents.read_document(InputFile(path))["title"] for path in files}


def example(name: str, folder: str | os.PathLike[str] | None = None) -> Path:
    """Copy an example and its data into a folder (by default, one of its name), and return its path."""
    if name not in examples():
        raise InputError(f"There is no example '{name}'. {suggestion(name, examples())}")
    source, target = EXAMPLES / f"{name}.toml", Path(name if folder is None else folder)
    text = source.read_text("utf-8")
    files = [source, *(path for path in (EXAMPLES / "data").iterdir() if f"data/{path.name}" in text)]
    copies = {path: target / path.relative_to(EXAMPLES) for path in files}
    for path, copy in copies.items():
        if copy.exists() and (path == source or copy.read_bytes() != path.read_bytes()):
            raise InputError(f"{copy} already exists. Name another folder.")
    for path, copy in copies.items():
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, copy)
    return copies[source]


def _options(table: Any) -> dict[str, dict[str, Any]]:
    """Each option as changes by path."""
    if not isinstance(table, dict) or not all(isinstance(option, dict) for option in table.values()):
        raise InputError("options should be tables, such as [options.mown], that hold changes.")
    return {name: changes_in(option) for name, option in table.items()}


def changes_in(table: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    """Nested keys by path. A table that names a file replaces what was there, and `without` removes."""
    changes: dict[str, Any] = {}
    for key, value in table.items():
        if key == "without" and not prefix:
            changes |= dict.fromkeys(map(str, value if isinstance(value, list) else [value]))
        elif isinstance(value, dict) and value and "file" not in value:
            changes |= changes_in(value, f"{prefix}{key}.")
        else:
            changes[prefix + key] = value
    return changes


def _anchored(value: Any, folder: Path) -> Any:
    return documents.with_paths(value, lambda name: (folder / Path(name).expanduser()).resolve().as_posix())
