"""Numbers as spreadsheets write them, with the whole column as a guide to the decimal mark."""

import math
import re
import unicodedata
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from connectors.files.table import Column, Table

LARGEST = 1e15

_READINGS = {
    mark: re.compile(
        rf"[+-]?(?=[{mark}]?\d)(\d*|[1-9]\d{{0,2}}([{groups} '’]\d{{3}})+)([{mark}]\d*)?"
        r"([eE][+-]?\d+)? ?%?",
        re.ASCII,
    )
    for mark, groups in (".,", ",.")
}


def read_numbers(table: Table, name: str, blank: float = math.nan) -> NDArray[np.float64]:
    """One finite number for each row, or `blank` where the cell is empty."""
    column = table[name]
    filled = [value for value in column.values if value]
    found = _plain_numbers(filled) if table.origin.separator != ";" else None
    numbers = np.full(len(column.values), blank)
    numbers[[bool(value) for value in column.values]] = (
        _local_numbers(table, column, filled) if found is None else found
    )
    by_row = numbers[column.codes]
    table.refuse(column, np.abs(by_row) > LARGEST, f"is too large. The limit is {LARGEST:g}.")
    return by_row


def _plain_numbers(values: list[str]) -> NDArray[np.float64] | None:
    with suppress(ValueError):
        numbers = np.fromiter(map(float, values), np.float64, len(values))
        if np.isfinite(numbers).all() and "_" not in "".join(values):
            return numbers
    return None


def _local_numbers(table: Table, column: Column, values: list[str]) -> list[float]:
    readings = [_readings(value) for value in values]
    marks = {mark for reading in readings if len(reading) == 1 for mark in reading}
    separator = table.origin.separator
    numbers = []
    for value, reading in zip(values, readings, strict=True):
        if not reading:
            raise table.bad_value(column, value, "is not a number. Write one such as 2 or 0.5.")
        if len(set(reading.values())) == 1:
            numbers.append(next(iter(reading.values())))
        elif "." in value and (separator is None or (not marks and separator != ";")):
            numbers.append(reading["."])
        elif len(marks) == 1:
            numbers.append(reading[next(iter(marks))])
        else:
            small, large = sorted(reading.values(), key=abs)
            cause = f"could mean {small:g} or {large:g}. Write it as {small:.4f} or {large:g}."
            raise table.bad_value(column, value, cause)
    return numbers


def _readings(value: str) -> dict[str, float]:
    """What the value comes to under each decimal mark that it allows."""
    value = unicodedata.normalize("NFKC", value).replace("−", "-")
    scale = 100 if value.endswith("%") else 1
    return {
        mark: float(re.sub(rf"[^\deE+\-{mark}]", "", value).replace(",", ".")) / scale
        for mark, pattern in _READINGS.items()
        if pattern.fullmatch(value)
    }
