"""The invented programme's design data, added once its runs and reports are there."""

from importlib import import_module

from growth.demo.team import Team
from growth.design import PARTS
from praca.projects.models import Project


def load_design(team: Team, project: Project) -> None:
    for part in PARTS:
        import_module(f"growth.demo.design.{part}").load(team, project)
