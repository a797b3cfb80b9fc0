from praca.common import features
from praca.common.features import Panel


class NoticesConfig(features.FeatureConfig):
    name = "praca.notices"
    unjournalled = {
        "notices.mailbox": "A person's own choice",
        "notices.mailserver": "When to try sending again",
        "notices.notice": "A copy of what the journal holds",
        "notices.watch": "A person's own choice",
    }
    panels = (
        Panel("site.links", "notices/bell.html"),
        Panel("report.aside", "notices/watchers.html", 50),
    )
    urls = ("praca.notices.urls",)
    api_urls = ("praca.notices.api",)

    def ready(self) -> None:
        # The tasks too: a write looks one up by name, perhaps before Celery has searched the apps.
        from praca.notices import receivers, tasks  # noqa: F401
