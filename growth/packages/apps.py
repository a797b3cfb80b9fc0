from praca.common import features
from praca.common.features import MenuItem, Panel


class PackagesConfig(features.FeatureConfig):
    name = "growth.packages"
    journalled = {"packages.package": "project"}
    unjournalled = {"packages.packagejob": "Only the progress of a job"}
    stored_files = {"packages.package": ("unsigned_sha256", "sha256")}
    signed_records = ("growth.packages.verify.SignedPackages",)
    verify_checks = ("growth.packages.verify.check_files",)
    exported_files = ("growth.packages.files.exported",)
    transfer_tables = "growth.packages.transfer"
    panels = (Panel("unit.buttons", "packages/unit_button.html", 1100),)
    unlisted_pages = (MenuItem("hardware", "packages", "Acceptance data packages"),)
    inbox_rows = ("growth.packages.inbox.rows",)
    go_to_finders = ("growth.packages.selectors.find_packages",)
    project_urls = ("growth.packages.urls",)
    api_urls = ("growth.packages.api",)

    def ready(self) -> None:
        from growth.packages import tasks  # noqa: F401
