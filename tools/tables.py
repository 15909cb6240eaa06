"""Rows of text and numbers, as an aligned table or as CSV. NaN is a value that is not known."""

import math
from collections.abc import Iterable, Sequence

Value = str | int | float
Row = dict[str, Value]


def as_csv_text(text: str) -> str:
    """Puts an apostrophe before what a spreadsheet would take for a formula, as the solver does."""
    is_formula = text.startswith(("\t", "\r")) or text.lstrip().startswith(("=", "+", "-", "@"))
    return "'" + text if is_formula else text


def printable(text: str) -> str:
    """Replaces line breaks and control characters with their escape sequences."""
    return "".join(letter if letter.isprintable() else repr(letter)[1:-1] for letter in text)


def as_csv(rows: Sequence[Row]) -> str:
    """The rows as CSV, with numbers at full precision."""

    def field(value: Value) -> str:
        if not isinstance(value, str):
            return "" if math.isnan(value) else repr(value + 0)
        text = as_csv_text(value)
        # Some spreadsheets also split at a semicolon or a tab.
        return '"' + text.replace('"', '""') + '"' if set(text) & set(',;"\t\r\n') else text

    lines: list[Iterable[Value]] = [rows[0], *(row.values() for row in rows)]
    return "".join(",".join(map(field, line)) + "\n" for line in lines)


def as_table(rows: Sequence[Row]) -> str:
    """The rows as a table: text aligned left, and numbers aligned right with six digits."""

    def cell(value: Value) -> str:
        if isinstance(value, float):
            return "-" if math.isnan(value) else f"{value + 0:.6g}"
        return printable(str(value))

    columns = []
    for heading, first in rows[0].items():
        cells = [heading, *(cell(row[heading]) for row in rows)]
        align = str.ljust if isinstance(first, str) else str.rjust
        width = max(map(len, cells))
        columns.append([align(text, width) for text in cells])
    return "".join("  ".join(line).rstrip() + "\n" for line in zip(*columns, strict=True))
