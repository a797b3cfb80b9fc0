from praca.common import features
from praca.common.features import MenuItem, Panel


class SuppliersConfig(features.FeatureConfig):
    name = "praca.suppliers"
    journalled = {
        "suppliers.answer": "request__project",
        "suppliers.answerfile": "request__project",
        "suppliers.spelling": "project",
        "suppliers.supplier": "project",
        "suppliers.supplierguest": "supplier__project",
        "suppliers.supplierrequest": "project",
    }
    stored_files = {"suppliers.answerfile": ("sha256",)}
    exported_files = ("praca.suppliers.files.exported_evidence",)
    signed_records = ("praca.suppliers.signed.SignedRequests",)
    transfer_tables = "praca.suppliers.transfer"
    readiness_checks = ("praca.suppliers.readiness.OverdueRequests",)
    pdf_sections = {"Supplier requests": "praca.suppliers.printing.request_blocks"}
    panels = (
        Panel("report.add", "suppliers/add_link.html", 25),
        Panel("report.follow_up", "suppliers/on_report.html", 15),
        Panel("guest.report", "suppliers/for_guest.html"),
        Panel("guest.home", "suppliers/guest_home.html"),
    )
    menu_items = (MenuItem("hardware", "suppliers", "Suppliers", 28),)
    unlisted_pages = (
        MenuItem("hardware", "supplier_requests", "Supplier requests"),
        MenuItem("hardware", "supplier_scorecard", "Supplier scorecard"),
    )
    inbox_rows = ("praca.suppliers.notices.inbox_rows",)
    go_to_finders = ("praca.suppliers.go_to.find_suppliers",)
    open_beside_restricted = ("praca.suppliers",)
    guest_views = {
        "supplier_answer": "praca.suppliers.views.answers.guest_answer",
        "attach_evidence": "praca.suppliers.views.answers.guest_attach",
        "evidence": "praca.suppliers.views.answers.guest_give_out",
        "strike_evidence": "praca.suppliers.views.answers.guest_strike",
    }
    project_urls = ("praca.suppliers.urls",)
    api_urls = ("praca.suppliers.api",)

    def ready(self) -> None:
        from praca.suppliers import notices  # noqa: F401
