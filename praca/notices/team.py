"""The earlier home of `praca.projects.team`."""

from praca.projects.team import People, Team

__all__ = ["People", "Team"]
