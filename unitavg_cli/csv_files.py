"""Tidy frames as CSV: UTF-8, full precision, the same bytes on every run."""

import os
import re
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

ROWS_AT_ONCE = 50_000
# A spreadsheet runs a cell that starts so. An apostrophe in front keeps it text.
_FORMULA = re.compile(r"'*(?![-+][\d.]+$)[=+\-@\t\r]")


def write_csv(table: pd.DataFrame | Iterable[pd.DataFrame], path: Path) -> None:
    """A large table may come in parts, so that it is never held whole."""
    parts = [table] if isinstance(table, pd.DataFrame) else table
    with path.open("wb") as file, ThreadPoolExecutor(min(os.cpu_count() or 1, 8)) as pool:
        for number, part in enumerate(parts):
            if not number:
                file.write((",".join(map(_field, part.columns)) + "\n").encode())
            chunks = [part[row : row + ROWS_AT_ONCE] for row in range(0, len(part), ROWS_AT_ONCE)]
            file.writelines(pool.map(_lines, chunks))


def write_parquet(parts: Iterable[pd.DataFrame], path: Path) -> None:
    from pyarrow import parquet

    writer = None
    for part in parts:
        # A window may be a number or "expanding", and a column has one type.
        table = pa.Table.from_pandas(part.astype({"window": str}), preserve_index=False)
        writer = writer or parquet.ParquetWriter(path, table.schema, compression="zstd")
        writer.write_table(table.cast(writer.schema))
    if writer:
        writer.close()


def unguarded(text: str) -> str:
    """A field of such a file as the text that it was."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def _lines(table: pd.DataFrame) -> memoryview:
    """Arrow's own writer puts quotes around all text, so its parts are joined here."""
    *fields, last = (_fields(column) for _, column in table.items())
    lines = pc.binary_join_element_wise(*fields, _joined(last, "\n"), ",", null_handling="replace")
    return memoryview(lines.buffers()[2])[: pc.sum(pc.binary_length(lines)).as_py()]


def _fields(column: "pd.Series[float]") -> pa.Array:
    if column.dtype == float:
        values = column.to_numpy()
        texts = pa.array(values, from_pandas=True).cast(pa.string())
        whole = (values == np.trunc(values)) & (np.abs(values) < 1e10)
        # 5.0 stays 5.0, so that a column of floats is read as one.
        return pc.if_else(whole, _joined(texts, ".0"), texts) if whole.any() else texts
    codes, distinct = pd.factorize(column)
    return pa.array([*map(_field, distinct.tolist()), ""], pa.string()).take(
        codes % (len(distinct) + 1)
    )


def _joined(texts: pa.Array, end: str) -> pa.Array:
    return pc.binary_join_element_wise(texts, end, "", null_handling="replace")


def _field(value: object) -> str:
    text = str(value)
    if isinstance(value, str) and _FORMULA.match(text):
        text = f"'{text}"
    return '"' + text.replace('"', '""') + '"' if any(c in text for c in ',"\n\r') else text
