"""The one reader of tables, for forcing, observations, surveys and depths."""

import re
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from shallows.core.errors import InputError, listing, suggestion
from shallows.io.files import InputFile
from shallows.io.options import Column, TableSource
from shallows.io.tables import cells, formats, netcdf, spreadsheets, units
from shallows.io.tables.codes import CERTAIN, listed
from shallows.io.tables.features import Features, as_columns, read_features
from shallows.io.tables.layout import GAPS, WIDE_GAPS, find_layout
from shallows.io.tables.lines import column_names, data_lines, records, split_lines

_DELIMITER_NAMES = {"\t": "tabs", ",": "commas", ";": "semicolons", GAPS: "spaces", WIDE_GAPS: "spaces"}


@dataclass(frozen=True)
class Table:
    """Cells as text. Columns are addressed by their index, from `find`."""

    file: InputFile
    source: TableSource
    names: list[str]
    unit_row: list[str]
    preamble: list[str]
    delimiter: str
    cells: pd.DataFrame
    #: The line number of each row.
    lines: np.ndarray
    #: Of a GIS file, in which a row's line is the number of its shape.
    features: Features | None = None
    _samples: dict[int, list[str]] = field(default_factory=dict, init=False, repr=False)

    def __len__(self) -> int:
        return len(self.lines)

    def find(self, column: Column) -> int:
        """The column with this name, whatever its case, spaces or bracketed unit; or this number."""
        if isinstance(column, int):
            if not 1 <= column <= len(self.names):
                raise self.file.error(f"it has no column {column}, but {len(self.names)} columns.")
            return column - 1
        for form in (str.strip, cells.plain_name, _without_unit):
            wanted = cells.plain_name(column) if form is _without_unit else form(column)
            found = [index for index, name in enumerate(self.names) if form(name) == cells.tidy(wanted)]
            if len(found) > 1:
                numbers = listing(index + 1 for index in found)
                raise self.file.error(f"columns {numbers} are all '{column}'. Give the number of one.")
            if found:
                return found[0]
        raise self.file.error(f"it has no column '{column}'. {suggestion(column, self.names)}")

    def matching(self, pattern: str) -> list[int]:
        """The columns whose plain name, or that name without its unit, is the pattern."""
        return [
            index
            for index, name in enumerate(self.names)
            if re.fullmatch(pattern, cells.plain_name(name)) or re.fullmatch(pattern, _without_unit(name))
        ]

    def distinct(self, column: int) -> tuple[np.ndarray, list[str]]:
        """For each row an index into a list of texts, so that each text is handled once."""
        codes, texts = pd.factorize(self.cells[column].to_numpy())
        return codes, [cells.tidy(text) for text in texts]

    def texts(self, column: int) -> np.ndarray:
        codes, texts = self.distinct(column)
        return np.array(texts, object)[codes]

    def sample(self, column: int) -> list[str]:
        """Some cells from all over a column that are not empty."""
        if column not in self._samples:
            texts = self.cells[column].to_numpy()
            tidied = map(cells.tidy, texts[:: max(1, len(texts) // 500)])
            self._samples[column] = [text for text in tidied if text.casefold() not in cells.MISSING]
        return self._samples[column]

    def is_numeric(self, column: int) -> bool:
        sample = self.sample(column)
        numbers = [text for text in sample if cells.NUMBER.fullmatch(text) and not cells.is_date(text)]
        return 2 * len(numbers) > len(sample)

    def numbers(self, column: int, codes_are_missing: bool = True) -> np.ndarray:
        """A column's values, with NaN where one is missing."""
        codes, texts = self.distinct(column)
        own = listed(self.source)
        missing = cells.MISSING | {str(mark).casefold() for mark in own}
        values = _plain_numbers(texts, missing)
        if values is None or self._decimal(texts[:2000]) != ".":
            values = self._parsed(column, codes, texts, missing)
        marks = [mark for mark in own if not isinstance(mark, str)]
        values[np.isin(values, [*marks, *(CERTAIN if codes_are_missing else ())])] = np.nan
        return values[codes]

    def rough_numbers(self, column: int) -> np.ndarray:
        """Good enough to see what kind of column it is: nothing is refused or recorded."""
        codes, texts = self.distinct(column)
        return pd.to_numeric([text.replace(",", ".") for text in texts], errors="coerce").astype(float)[codes]

    def _parsed(
        self, column: int, codes: np.ndarray, texts: list[str], missing: frozenset[str]
    ) -> np.ndarray:
        decimal, values = self._decimal(texts), np.full(len(texts), np.nan)
        for code, text in enumerate(texts):
            if text.casefold() in missing:
                continue
            try:
                values[code] = cells.number(text, decimal)
                if np.isfinite(values[code]):
                    continue
                raise ValueError(text)
            except cells.DoubtfulNumber:
                problem = 'could have a decimal or a thousands mark. Set decimal = "," or ".".'
            except ValueError:
                problem = f'is not a number. Mend it or, if it means no value, set missing = "{text}".'
                if (tail := re.fullmatch(r"[-+]?[\d.,]+ ?(\D.*)", text)) and units.is_unit(tail[1]):
                    problem = f"is not a number. Move the unit {tail[1]} from the cells to the header."
            line = self.lines[np.argmax(codes == code)]
            raise self.file.error(f"'{text}' in column '{self.names[column]}' {problem}", line)
        if limits := [
            text for text in texts if text.startswith(("<", ">")) and text.casefold() not in missing
        ]:
            self.file.warnings.append(f"limits such as '{limits[0]}' are taken as values")
        if decimal == ",":
            self.file.facts["decimal mark"] = "comma"
        return values

    def _decimal(self, texts: list[str]) -> str | None:
        """The decimal mark, by the option, else the column, else the table; None if in doubt."""
        if self.source.decimal:
            return self.source.decimal
        own = cells.decimal_marks(texts)
        if own:
            return own.pop() if len(own) == 1 else None
        others = cells.decimal_marks(t for c in range(len(self.names)) for t in self.sample(c)[:100])
        if any("," in text for text in texts):
            if len(others) == 1:
                return others.pop()
            return "," if self.delimiter == ";" else None
        return None if others == {","} or cells.may_be_thousands(texts) else "."

    def rows(self, chosen: np.ndarray) -> "Table":
        return replace(self, cells=self.cells[chosen], lines=self.lines[chosen])

    def where(self, name: str, wanted: object) -> "Table":
        """The rows in which a column has a value, or one of a list of values."""
        column = self.find(int(name) if name.isdigit() and name not in self.names else name)
        codes, texts = self.distinct(column)
        targets = {_comparable(str(each)) for each in (wanted if isinstance(wanted, list) else [wanted])}
        present = [_comparable(text) for text in texts]
        for target in targets.difference(present):
            hint = suggestion(str(target), texts)
            raise self.file.error(f"no row has '{target}' in column '{self.names[column]}'. {hint}")
        chosen, counts = np.array([each in targets for each in present]), np.bincount(codes)
        for text, count in zip(np.array(texts)[~chosen], counts[~chosen], strict=True):
            alike = any(
                isinstance(target, str) and len(target) > 2 and target in text.casefold()
                for target in targets
            )
            if alike and 10 * count < counts[chosen].sum():
                self.file.warnings.append(
                    f"{count} row(s) with {name} = '{text}' are left out. Is that a typing error?"
                )
        return self.rows(chosen[codes])


def read_table(file: InputFile, source: TableSource, data: bytes | None = None) -> Table:
    """The rows of a text file, workbook, GIS file or NetCDF file that `source.where` selects."""
    data = formats.contents(file) if data is None else data
    if data.startswith(formats.TIFF):
        raise file.error("it is a GeoTIFF, but a table is needed here. Export the values as CSV.")
    if formats.gis_format(data):
        features = read_features(file, data, source.layer)
        table = replace(_from_columns(file, source, as_columns(features)), features=features)
    elif data.startswith(formats.NETCDF):
        table = _from_columns(file, source, *netcdf.read_columns(file, data, source))
    else:
        table = _from_lines(file, source, data)
    rows = len(table)
    for name, wanted in source.where.items():
        table = table.where(name, wanted)
    file.facts["rows"] = f"{len(table):,}" + (f" of {rows:,}" if source.where else "")
    return table


def _from_columns(
    file: InputFile, source: TableSource, columns: pd.DataFrame, unit_row: list[str] | None = None
) -> Table:
    texts = {
        number: np.where(column.isna(), "", column.to_numpy().astype(str)).astype(object)
        for number, (_, column) in enumerate(columns.items())
    }
    names, lines = list(map(str, columns)), np.arange(len(columns)) + 1
    frame = pd.DataFrame(texts, index=range(len(columns)), dtype=object)
    source = source.model_copy(update={"decimal": source.decimal or "."})
    return Table(file, source, names, unit_row or [""] * len(names), [], ",", frame, lines)


def _from_lines(file: InputFile, source: TableSource, data: bytes) -> Table:
    delimiter: str | None
    if spreadsheets.is_workbook(data):
        lines, delimiter = spreadsheets.sheet_lines(file, data, source.sheet), "\t"
    else:
        lines, delimiter = records(file.decode(data, source.encoding)), source.delimiter
    if source.header and source.header > len(lines):
        raise file.error(f"header is {source.header}, but it has only {len(lines)} lines.")
    layout = find_layout(file, lines, delimiter, source.header)
    kept = data_lines(lines, layout)
    frame = split_lines(file, lines, kept, layout)
    names = column_names(file, frame, layout, kept[0] + 1)
    unit_row = [""] * (len(names) - len(layout.unit_row)) + layout.unit_row
    if "sheet" not in file.facts:
        header = "no header" if layout.header is None else f"header on line {layout.header + 1}"
        file.facts["layout"] = f"{_DELIMITER_NAMES.get(layout.delimiter, layout.delimiter)}, {header}"

    preamble = ["" if index == layout.header else line for index, line in enumerate(lines[: layout.first])]
    return Table(file, source, names, unit_row, preamble, layout.delimiter, frame, np.array(kept) + 1)


def _plain_numbers(texts: list[str], missing: frozenset[str]) -> np.ndarray | None:
    """The quick way, for a column that Python reads as it stands."""
    try:
        values = np.array([np.nan if text.casefold() in missing else float(text) for text in texts])
    except ValueError:
        return None
    return None if np.isinf(values).any() or "_" in "".join(texts) else values


def _without_unit(name: str) -> str:
    return cells.plain_name(re.sub(r"[(\[].*[)\]]", "", name))


def _comparable(text: str) -> str | float:
    try:
        return cells.number(text.strip(), "," if "," in text else ".")
    except ValueError:
        return " ".join(cells.tidy(text).casefold().split())


def pick_column(table: Table, given: Column | None, pattern: str, option: str, taken: list[int]) -> int:
    """The column that the option names, else the only numeric one left, else the one that fits."""
    if given is not None:
        return table.find(given)
    named = [c for c, name in enumerate(table.names) if name and c not in taken]
    numeric = [column for column in named if table.is_numeric(column)]
    fitting = [column for column in table.matching(pattern) if column in numeric]
    # A column with the right name but no numbers is to be reported, not passed over for another.
    spoilt = [column for column in table.matching(pattern) if column in named]
    if len(columns := fitting or spoilt or numeric) == 1:
        if not spoilt:
            name = table.names[columns[0]]
            table.file.warn(
                f"'{name}' is read as the only column of numbers left. "
                f"Set {option} = {name!r} if that is right"
            )
        return columns[0]
    if not numeric:
        raise table.file.error(
            f"it has no column of numbers left for {option}. The columns are {listing(table.names, 12)}."
        )
    options = listing([repr(table.names[column]) for column in fitting or numeric], 12)
    raise InputError(f"{table.file.path.name}: say which column to read, with {option} = one of {options}.")
