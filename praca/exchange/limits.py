"""How much one file may hold. docs/reference/file-formats.md states the same figures."""

MAX_BYTES = 100_000_000
MAX_UNPACKED_BYTES = 500_000_000
MAX_ROWS = 250_000
MAX_COLUMNS = 2_000
MAX_CELLS = 20_000_000
# A spreadsheet may save all 1,048,576 rows of a sheet, nearly all of them empty.
MAX_LINES = 5_000_000
HEADER_WITHIN_LINES = 50
MAX_CELL_LENGTH = 1_000_000
