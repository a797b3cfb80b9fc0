from praca.common import features
from praca.common.features import MenuItem, Panel


class ProjectsConfig(features.FeatureConfig):
    name = "praca.projects"
    journalled = {
        "projects.item": "project",
        "projects.membership": "project",
        "projects.project": "pk",
        "projects.standin": "project",
        "projects.unit": "project",
    }
    signed_records = ("praca.projects.signed.SignedProjects",)
    exported_as = {
        "projects.item": ("key",),
        "projects.project": ("key",),
        "projects.unit": ("item__key", "serial"),
    }
    panels = (
        Panel("site.header", "projects/switcher.html", 10),
        Panel("form.signature", "projects/standing_in.html"),
    )
    menu_items = (
        MenuItem("work", "project_history", "History", 90),
        MenuItem("hardware", "tree", "Product tree", 10),
        MenuItem("hardware", "units", "Units", 20),
        MenuItem("settings", "members", "Members", 10),
    )
    project_urls = ("praca.projects.urls",)
    api_urls = ("praca.projects.api",)
