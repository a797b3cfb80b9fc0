from growth.demo.files import read_toml
from growth.demo.team import Team
from growth.design.margins.services import add_margin
from praca.projects.models import Project


def load(team: Team, project: Project) -> None:
    for values in read_toml("margins.toml")["margins"]:
        item = project.items.get(key=values.pop("item"))
        add_margin(team["engineer"], project, item=item, **values)
