from growth.demo.team import Team
from praca.projects.models import Project


def load(team: Team, project: Project) -> None:
    pass
