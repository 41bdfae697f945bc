"""The bundled examples. Listing and copying them needs no numerical library."""

import os
import shutil
import tomllib
from pathlib import Path

from shallows.core.errors import InputError, suggestion

EXAMPLES = Path(__file__).parent.parent / "examples"


def examples() -> dict[str, str]:
    """The names of the bundled examples, with their titles."""
    files = sorted(EXAMPLES.glob("*.toml"), key=lambda path: path.stem)
    return {path.stem: tomllib.loads(path.read_text("utf-8"))["title"] for path in files}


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
