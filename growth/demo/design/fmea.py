"""The programme's FMEA: written at its start, and added to as tests found what it had missed."""

from growth.demo.clock import Story
from growth.demo.files import DATA, Table, read_toml
from growth.demo.team import Team
from growth.design.fmea import services
from growth.design.fmea.models import FailureMode
from praca.imports.choices import Choices
from praca.imports.importer import Importer
from praca.journal.signing import Proof
from praca.projects.models import Project

_IMPORTED_ON = 5


def story(team: Team, project: Project) -> Story:
    yield _IMPORTED_ON
    importer = Importer(team["engineer"], project, "fmea", Choices())
    importer.read("larkspur-fmea.csv", (DATA / "fmea.csv").read_bytes()).commit()
    for event in read_toml("fmea.toml")["events"]:
        yield event.pop("day")
        _apply_event(team, project, event)


def _apply_event(team: Team, project: Project, event: Table) -> None:
    engineer, sma, what = team["engineer"], team["sma"], event.pop("what")
    for key, name in event.pop("modes"):
        if what == "add":
            report = project.problems.filter(item__key=key, failure_mode=name).earliest("pk")
            mode = services.add_from_report(engineer, report)
        else:
            mode = FailureMode.objects.get(project=project, item__key=key, name=name)
        if what == "accept":
            services.accept(sma, mode, mode.version, Proof(sma.pk))
        elif what == "retire":
            services.retire_mode(engineer, mode, mode.version, **event)
        else:
            services.edit_mode(engineer, mode, mode.version, **event)
