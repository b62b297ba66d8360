"""Writing tables as an `.xlsx` workbook."""

import io
from collections.abc import Mapping

from fuzzylin.errors import InputError
from fuzzylin.io.results.tables import ResultTable
from fuzzylin.io.results.values import strict


def xlsx_bytes(tables: Mapping[str, ResultTable]) -> bytes:
    """A sheet for each table. Names, fractions and infinities are text cells, never formulas or links."""
    from xlsxwriter import Workbook

    stream = io.BytesIO()
    with Workbook(stream, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True})
        for title, table in tables.items():
            sheet = book.add_worksheet(title)
            sheet.freeze_panes(1, 1)
            sheet.set_column(0, 0, min(max(len(str(row[0])) for row in table) + 2, 50))
            sheet.set_column(1, len(table[0]) - 1, 16)
            for row, cells in enumerate(table):
                for column, cell in enumerate(map(strict, cells)):
                    write = sheet.write_string if isinstance(cell, str) else sheet.write_number
                    # XlsxWriter returns 0 for success, and an error code for a cell past its limits.
                    if cell is not None and write(row, column, cell, None if row else bold):
                        raise InputError(
                            f"sheet {title!r}, row {row + 1}: a workbook holds at most 1,048,576 rows and "
                            "32,767 characters in a cell, and this result needs more. Write .csv or .json."
                        )
    return stream.getvalue()
