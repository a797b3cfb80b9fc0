"""Life limits and settings, and a fleet of thrusters with no failure."""

import datetime

from django.utils import timezone

from growth.demo.files import read_toml
from growth.demo.team import Team
from growth.design.life import services
from praca.projects import services as projects
from praca.projects.models import Project


def load(team: Team, project: Project) -> None:
    plan, engineer = read_toml("life.toml"), team["engineer"]
    engine = project.items.get(key="ENGINE")
    projects.create_unit(engineer, project, engine, **plan["flight_engine"])
    thrusters = plan["thrusters"]
    item = project.items.get(key="THRUSTER")
    for serial, pulses in (thrusters["life_test"] | thrusters["in_service"]).items():
        projects.create_unit(engineer, project, item, serial=serial)
        record = {"unit": serial, "prior_cycles": pulses, "basis": "The supplier’s firing log."}
        ended = {"retired_days_ago": 300} if serial in thrusters["life_test"] else {}
        plan["service"].append(record | ended)
    for values in plan["service"]:
        if days := values.pop("retired_days_ago", None):
            values["retired_on"] = timezone.localdate() - datetime.timedelta(days=days)
        values["unit"] = project.units.get(serial=values["unit"])
        services.add_service_record(engineer, project, **values)
    for values in plan["settings"]:
        values["item"] = project.items.get(key=values["item"])
        services.add_setting(engineer, project, **values)
    for values in plan["limits"]:
        values["item"] = project.items.get(key=values["item"])
        services.add_limit(team["sma"], project, **values)
