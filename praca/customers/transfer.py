from praca.transfer.table import LeftOut

LEFT_OUT = {
    "customers.customerapproval": LeftOut(
        "customer’s approval", "It was given to what the other site’s people signed"
    )
}
