from praca.common import features
from praca.common.features import MenuItem, Panel


class StatusConfig(features.FeatureConfig):
    name = "growth.status"
    journalled = {
        "status.constraint": "problem__project",
        "status.exemption": "project",
        "status.issuedreport": "project",
        "status.milestone": "project",
        "status.schedule": "project",
    }
    checked_apart = ("status.snapshot", "status.snapshotfile")
    unjournalled = {
        "status.keptfile": "Derived from the records",
        "status.keptstatus": "Derived from the records",
        "status.rise": "Derived from the records",
    }
    not_backed_up = ("status.keptstatus", "status.keptfile")
    signed_records = (
        "growth.status.signed.SignedStatusReports",
        "growth.status.signed.SignedExemptions",
    )
    readiness_checks = ("growth.status.moved_reports.MovedReports",)
    pdf_sections = {"Vehicles to which it does not apply": "growth.status.printed.exemptions"}
    verify_checks = ("growth.status.verify.check_issued_files",)
    exported_files = ("growth.exports.files.issued_reports",)
    panels = (
        Panel("report.aside", "status/panels/constraints.html", 20),
        Panel("report.aside", "status/panels/exemptions.html", 25),
        Panel("report.add", "status/panels/add_exemption.html"),
        Panel("report.add", "status/panels/add_constraint.html"),
        Panel("item.links", "status/panels/item_link.html", 10),
        Panel("unit.buttons", "status/panels/unit_button.html"),
    )
    menu_items = (
        MenuItem("site", "status_overview", "Readiness", 20),
        MenuItem("reliability", "status", "Status", 10),
        MenuItem("reliability", "trends", "Trends", 30),
    )
    unlisted_pages = (
        MenuItem("reliability", "milestones", "Milestones"),
        MenuItem("reliability", "status_reports", "Status reports"),
    )
    urls = ("growth.status.urls",)
    api_urls = ("growth.status.api.urls",)

    def ready(self) -> None:
        from growth.status import (
            cache,  # noqa: F401
            receivers,  # noqa: F401
            tasks,  # noqa: F401
        )
