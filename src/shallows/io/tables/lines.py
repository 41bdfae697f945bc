"""Splitting lines of text into cells, once their layout is known."""

import io
import re
from itertools import pairwise

import numpy as np
import pandas as pd

from shallows.io.files import InputFile
from shallows.io.tables import cells
from shallows.io.tables.layout import GAPS, WIDE_GAPS, Layout, is_blank, is_comment, split


def records(text: str) -> list[str]:
    """The lines. A quoted cell that runs over several is joined, and blanks keep the numbering."""
    lines = text.split("\n")
    if '"' in text:
        odd = [index for index, line in enumerate(lines) if line.count('"') % 2]
        for start, end in pairwise(odd):
            opens = re.search(r'(^|[,;\t|] *)"([^"]|"")*$', lines[start])
            if opens and end - start < 20 and re.match(r'([^"]|"")*"([,;\t|]|$)', lines[end]):
                lines[start : end + 1] = [" ".join(lines[start : end + 1])] + [""] * (end - start)
    return lines


def data_lines(lines: list[str], layout: Layout) -> list[int]:
    """The indices of the lines of data: not blanks, comments, a repeated header or a footnote."""
    header = None if layout.header is None else lines[layout.header]
    kept = [
        index
        for index in range(layout.first, len(lines))
        if (line := lines[index]) != header
        and (line[:1].isdigit() or not (is_blank(line) or is_comment(line)))
    ]
    while len(kept) > 1:
        last = [cell for cell in split(lines[kept[-1]], layout.delimiter) if cell]
        is_total = last and re.fullmatch(r"(grand )?totals?:?|sum|mean|average", last[0], re.IGNORECASE)
        if any(map(cells.is_value, last)) and not is_total:
            break
        kept.pop()
    return kept


def split_lines(file: InputFile, lines: list[str], kept: list[int], layout: Layout) -> pd.DataFrame:
    delimiter = layout.delimiter
    if delimiter in (GAPS, WIDE_GAPS):
        return pd.DataFrame(_aligned(file, lines, kept, layout), dtype=object)
    body = [lines[index] for index in kept]
    widths = np.array([line.count(delimiter) + 1 for line in body])
    usual = int(np.median(widths))
    for row in np.flatnonzero(widths != usual):
        parts = split(body[row], delimiter)
        if any(parts[max(len(split(body[0], delimiter)), len(layout.names), usual) :]):
            problem = "it has more cells than the header. Is there a decimal comma or a stray delimiter?"
            raise file.error(problem, kept[row] + 1)
    try:
        frame = pd.read_csv(
            io.StringIO("\n".join(body)),
            sep=delimiter,
            names=range(max(widths.max(), len(layout.names))),
            dtype=object,
            na_filter=False,
            skipinitialspace=True,
            skip_blank_lines=False,
        )
    except pd.errors.ParserError:
        frame = pd.DataFrame()
    if len(frame) != len(body):
        line = next((index for index in kept if lines[index].count('"') % 2), kept[0])
        raise file.error("a quotation mark is not closed.", line + 1)
    while frame.shape[1] > max(len(layout.names), 1) and not frame.iloc[:, -1].str.strip().any():
        frame = frame.iloc[:, :-1]
    return frame


def _aligned(file: InputFile, lines: list[str], kept: list[int], layout: Layout) -> list[list[str]]:
    """Cells between spaces or, where some are empty, between the gutters that all lines share."""
    rows = [split(lines[index], layout.delimiter) for index in kept]
    width = max(map(len, rows))
    if all(len(row) == width for row in rows):
        return rows
    body = [lines[index].expandtabs() for index in kept]
    length = max(map(len, body))
    inked = np.zeros(length + 1, bool)
    for line in body:
        inked[:length] |= np.frombuffer(line.ljust(length).encode("ascii", "replace"), np.uint8) != 32
    if layout.delimiter == WIDE_GAPS:
        inked[1:-1] |= inked[:-2] & inked[2:]
    edges = np.flatnonzero(np.diff(inked, prepend=False)).reshape(-1, 2)
    rows_by_place = [[line[start:stop].strip() for start, stop in edges] for line in body]
    if all([cell for cell in a if cell] == b for a, b in zip(rows_by_place, rows, strict=True)):
        return rows_by_place
    odd = next(index for index, row in zip(kept, rows, strict=True) if len(row) != len(rows[0]))
    raise file.error("it has another number of cells than the first row. Write NA in empty ones.", odd + 1)


def column_names(file: InputFile, frame: pd.DataFrame, layout: Layout, line: int) -> list[str]:
    width, names = frame.shape[1], layout.names
    if layout.header is None:
        return [str(number) for number in range(1, width + 1)]
    if (
        len(names) == width - 1
        and width > 2
        and frame[0].is_unique
        and frame[0].str.strip().str.isdigit().all()
    ):
        labels = frame[0].astype(float)
        if labels.min() < 10_000 and labels.max() <= 100 * len(labels):  # R writes no name above these
            return ["", *names]
    if len(names) != width:
        raise file.error(
            f"it has {width} cells, but the header on line {layout.header + 1} has {len(names)}. "
            "Check for decimal commas, or set delimiter or header.",
            line,
        )
    return names
