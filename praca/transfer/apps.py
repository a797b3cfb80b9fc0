from praca.common import features
from praca.common.features import ApiField, Importable


class TransferConfig(features.FeatureConfig):
    name = "praca.transfer"
    journalled = {
        "transfer.origin": "project",
        "transfer.signatureelsewhere": "project",
        "transfer.verificationelsewhere": "problem__project",
    }
    import_kinds = (
        Importable(
            "project",
            "A whole project, from another site",
            "praca.transfer.kind.WholeProject",
            2000,
        ),
    )
    transfer_tables = "praca.transfer.tables"
    api_urls = ("praca.transfer.api",)
    api_fields = (
        ApiField(
            "made_elsewhere",
            "praca.transfer.serializers.MadeElsewhereField",
            ("problems.problem", "problems.waiver", "discrepancies.discrepancy"),
        ),
    )
    pdf_sections = {"Made elsewhere": "praca.transfer.printing.made_elsewhere_blocks"}
