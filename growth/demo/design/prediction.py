from growth.demo.files import read_toml
from growth.demo.team import Team
from growth.design.prediction.services import set_design
from praca.projects.models import Project


def load(team: Team, project: Project) -> None:
    for key, values in read_toml("prediction.toml").items():
        item = project.items.get(key=key)
        set_design(team["engineer"], item, item.version, **values)
