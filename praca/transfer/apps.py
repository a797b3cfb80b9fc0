from django.apps import AppConfig


class TransferConfig(AppConfig):
    name = "praca.transfer"
    journalled = {
        "transfer.origin": "project",
        "transfer.signatureelsewhere": "project",
        "transfer.verificationelsewhere": "problem__project",
    }
    transfer_tables = "praca.transfer.tables"
