from praca.common import features
from praca.common.features import Panel


class CausesConfig(features.FeatureConfig):
    name = "praca.causes"
    pdf_sections = {"C": "praca.causes.printing.cause_blocks"}
    panels = (
        Panel("report.add", "causes/add_link.html", 5),
        Panel("report.causes", "causes/on_report.html"),
    )
    inbox_rows = ("praca.causes.inbox.rows",)
    project_urls = ("praca.causes.urls",)
    api_urls = ("praca.causes.api",)
