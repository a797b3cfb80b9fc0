from praca.common import features
from praca.common.features import Panel


class CustomersConfig(features.FeatureConfig):
    name = "praca.customers"
    journalled = {"customers.customerapproval": "project"}
    signed_records = ("praca.customers.signed.SignedApprovals",)
    verify_checks = ("praca.customers.signed.check_slots",)
    transfer_tables = "praca.customers.transfer"
    pdf_sections = {"Customer’s approval": "praca.customers.printing.approval_blocks"}
    panels = (
        Panel("report.follow_up", "customers/on_report.html", 5),
        Panel("report.more", "customers/notify_link.html"),
        Panel("guest.report", "customers/for_guest.html", 10),
        Panel("guest.home", "customers/on_guest_home.html", 10),
    )
    inbox_rows = ("praca.customers.notices.inbox_rows",)
    project_urls = ("praca.customers.urls",)
    api_urls = ("praca.customers.api",)

    def ready(self) -> None:
        from praca.customers import notices, receivers  # noqa: F401
