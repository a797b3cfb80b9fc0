"""Short ways to build an FMEA, and failures to set against it."""

from growth.design.fmea import services
from growth.design.fmea.observed import Observed
from praca.projects.services import create_item
from tests.world import day, fresh, proof, version


def item(world, key, parent=None):
    return create_item(world.engineer, world.project, key=key, name=key.title(), parent=parent)


def mode(world, name="Leak", on=None, user=None, **values):
    values = {"item": on or world.project.root_item, "identified_on": day(5)} | values
    return services.add_mode(user or world.engineer, world.project, name=name, **values)


def edit(world, row, user=None, **values):
    return services.edit_mode(user or world.engineer, row, version(row), **values)


def accept(world, row, user=None):
    return services.accept(user or world.sma, row, version(row), proof(user or world.sma))


def failure(world, text="Leak", on=None, date=None):
    report = world.file(
        kind="failure", item=on or world.project.root_item, date_identified=date or day(10)
    )
    return world.edit(report, failure_mode=text) if text else report


def standing(world, report):
    """Its foresight and its mode's id. One report's page and the lists must agree."""
    observed = Observed(world.project.pk)
    judged = observed.judge(fresh(report))
    assert judged.unforeseen == (report.pk in observed.ids("unforeseen"))
    return judged.foresight, judged.match.mode and judged.match.mode.id


def critical(world, name="Leak", on=None, **values):
    return mode(world, name, on, criticality="1", retention_rationale="Two seals.", **values)
