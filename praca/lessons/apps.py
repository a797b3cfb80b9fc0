from praca.common import features
from praca.common.features import MenuItem, Panel


class LessonsConfig(features.FeatureConfig):
    name = "praca.lessons"
    journalled = {
        "lessons.lesson": "project",
        "lessons.lessoncode": "lesson__project",
        "lessons.lessonitem": "lesson__project",
    }
    signed_records = ("praca.lessons.signed.SignedLessons",)
    transfer_tables = "praca.lessons.transfer"
    pdf_sections = {"Lessons learned": "praca.lessons.printing.lesson_blocks"}
    panels = (
        Panel("report.add", "lessons/add_link.html", 40),
        Panel("report.follow_up", "lessons/on_report.html", 40),
        Panel("report.suggestions", "lessons/for_report.html"),
        Panel("analysis.suggestions", "lessons/for_analysis.html"),
        Panel("filing.suggestions", "lessons/while_filing.html"),
        Panel("search.results", "lessons/found.html"),
    )
    menu_items = (MenuItem("site", "lessons", "Lessons learned", 37),)
    inbox_rows = ("praca.lessons.notices.inbox_rows",)
    go_to_finders = ("praca.lessons.selectors.find_lessons",)
    urls = ("praca.lessons.site_urls",)
    project_urls = ("praca.lessons.urls",)
    api_urls = ("praca.lessons.api",)

    def ready(self) -> None:
        from praca.lessons import notices  # noqa: F401
