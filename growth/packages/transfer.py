from praca.transfer.table import LeftOut

LEFT_OUT = {
    "packages.package": LeftOut("acceptance data package", "It rests on a signature made there")
}
