from praca.common import features
from praca.common.features import Panel


class MeetingsConfig(features.FeatureConfig):
    name = "praca.meetings"
    pdf_sections = {"Failure review board": "praca.meetings.printing.review_blocks"}
    panels = (
        Panel("meeting.buttons", "meetings/print_links.html"),
        Panel("meeting.records", "meetings/files.html", 20),
        Panel("report.add", "meetings/convene_link.html", 30),
        Panel("report.follow_up", "meetings/on_report.html", 30),
    )
    inbox_rows = ("praca.meetings.notices.inbox_rows",)
    project_urls = ("praca.meetings.urls",)
    api_urls = ("praca.meetings.api",)

    def ready(self) -> None:
        from praca.meetings import notices  # noqa: F401
