from praca.transfer.table import LeftOut, TransferTable

TABLES = (TransferTable("alerts.alert", "alert"),)
LEFT_OUT = {
    "alerts.alertresponse": LeftOut("alert response", "S&MA signs it here, for the hardware here")
}
