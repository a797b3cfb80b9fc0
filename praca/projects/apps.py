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
    panels = (Panel("form.signature", "projects/standing_in.html"),)
    menu_items = (
        MenuItem("project", "tree", "Product tree", 70),
        MenuItem("project", "units", "Units", 80),
        MenuItem("project", "project_history", "History", 90),
        MenuItem("project", "members", "Set-up", 2000),
        MenuItem("tree", "tree", "Items", 10),
        MenuItem("units", "units", "All units", 10),
        MenuItem("members", "members", "Members", 10),
    )
    project_urls = ("praca.projects.urls",)
    api_urls = ("praca.projects.api",)
