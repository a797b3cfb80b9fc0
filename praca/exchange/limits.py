"""How much one file may hold. docs/importing.md states the same figures."""

MAX_BYTES = 20_000_000
MAX_ROWS = 20_000
MAX_COLUMNS = 500
# A spreadsheet may save all 1,048,576 rows of a sheet, nearly all of them empty.
MAX_LINES = 1_100_000
HEADER_WITHIN_LINES = 50
