"""A scenario: read, checked and ready to run."""

import os
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from shallows.api.bundled import EXAMPLES, examples
from shallows.api.setup import Setup, anchored
from shallows.core.errors import InputError, InputWarning, about, suggestion
from shallows.io.files import InputFile
from shallows.io.scenario import documents, presets


class Scenario:
    """A lake and its model. Get one from `load`; it never changes."""

    def __init__(self, setup: Setup) -> None:
        self._setup = setup

    @property
    def title(self) -> str:
        """The scenario's title, or else the name of its file."""
        return self._setup.title

    @property
    def parameters(self) -> dict[str, float]:
        """What an analysis can vary, by path, with its value. For a forcing that is its mean."""
        model = self._setup.model
        return {path: model.values[path] for path in model.parameters}

    @property
    def outputs(self) -> list[str]:
        """The paths of what the model reports."""
        return [*self._setup.model.outputs, *self._setup.model.profiles]

    def set(self, changes: Mapping[str, Any]) -> "Scenario":
        """A scenario with other values at these paths, checked again. None removes a key."""
        return _announced(self._setup.changed(changes), known=self._setup.warnings)

    def to_toml(self) -> str:
        """The scenario with every default written out, and files by their full path."""
        return self._setup.to_toml()

    def __repr__(self) -> str:
        return f"<Scenario {self.title!r}: {self._setup.model.calendar.describe()}>"


def setup_of(scenario: Scenario) -> Setup:
    """What is behind a scenario that a user passed in."""
    if not isinstance(scenario, Scenario):
        raise TypeError(f"This takes a Scenario, which you get from shallows.load({scenario!r}).")
    return scenario._setup


def _announced(setup: Setup, known: Sequence[str] = ()) -> Scenario:
    for text in setup.warnings:
        if text not in known:
            warnings.warn(text, InputWarning, stacklevel=3)
    return Scenario(setup)


def load(
    source: str | os.PathLike[str] | Mapping[str, Any], changes: Mapping[str, Any] | None = None
) -> Scenario:
    """Read and check a scenario: a TOML file, the name of an example, or a dict of the same form.

    `changes` maps dotted paths to values, as `--set` does. Bad input raises `InputError`.
    """
    if isinstance(source, Mapping):
        document, folder, name, path = documents.plain(source), Path.cwd(), "scenario", None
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
        document, folder, path = documents.read_document(file), file.path.parent, file.path
        if folder == EXAMPLES:  # the files that a user adds to an example are not among the package's
            document, folder, path = anchored(document, folder), Path.cwd(), None
    with about(name):
        setup = Setup(presets.changed(document, changes or {}), folder, name, source=path)
    return _announced(setup)
