from praca.common import features
from praca.common.features import Panel

_PAGES, _ROUTES = "praca.guests.views.reading", "praca.guests.api.reading"


class GuestsConfig(features.FeatureConfig):
    name = "praca.guests"
    journalled = {
        "guests.commentfile": "comment__problem__project",
        "guests.commentreader": "comment__problem__project",
        "guests.share": "problem__project",
        "guests.sharedcomment": "problem__project",
        "guests.sharedfile": "share__problem__project",
    }
    unjournalled = {"guests.guestnotice": "A copy of what the journal holds"}
    stored_files = {"guests.commentfile": ("sha256",)}
    transfer_tables = "praca.guests.transfer"
    exported_files = ("praca.guests.exported.comment_files",)
    panels = (
        Panel("report.follow_up", "guests/on_report.html", 90),
        Panel("report.more", "guests/share_link.html"),
        Panel("site.links", "guests/home_link.html", 2000),
    )
    urls = ("praca.guests.site_urls",)
    project_urls = ("praca.guests.urls",)
    api_urls = ("praca.guests.api.sharing",)
    guest_views = {
        "home": f"{_PAGES}.home",
        "project": f"{_PAGES}.reports",
        "problems": f"{_PAGES}.reports",
        "problem": f"{_PAGES}.report",
        "problem_pdf": f"{_PAGES}.report_pdf",
        "problem_comment": f"{_PAGES}.comment",
        "attach": f"{_PAGES}.attach",
        **dict.fromkeys(("attachment", "photo", "thumbnail"), f"{_PAGES}.shared_file"),
        "comment_file": f"{_PAGES}.comment_file",
        "api-projects-list": f"{_ROUTES}.projects",
        "api-projects-detail": f"{_ROUTES}.project",
        "api-problems-list": f"{_ROUTES}.reports",
        "api-problems-detail": f"{_ROUTES}.report",
        "api-problem-pdf": f"{_ROUTES}.report_pdf",
        "api-comments-list": f"{_ROUTES}.comments",
        "api-attachments-list": f"{_ROUTES}.files",
        "api-attachments-detail": f"{_ROUTES}.file",
        "api-attachments-download": f"{_ROUTES}.download",
        "api-comment-files-download": f"{_ROUTES}.comment_file",
    }

    def ready(self) -> None:
        from praca.accounts.authentication import token_accepted
        from praca.guests import causes, gate, services, tasks  # noqa: F401
        from praca.projects.signals import guest_left

        token_accepted.connect(gate.check_token)
        guest_left.connect(services.end_shares_of_former_guest)
