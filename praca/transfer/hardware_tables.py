from praca.transfer.table import TransferTable

TABLES = (
    TransferTable("hardware.lot", "lot"),
    TransferTable("hardware.installation", "installation"),
)
