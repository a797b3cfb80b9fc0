from unittest.mock import patch

from growth.packages import files, tasks
from growth.packages.services import request_package
from growth.status.services.exemptions import exempt
from praca.hardware.services import install
from praca.problems.choices import OPEN_STATES
from praca.projects.services import create_unit
from tests.world import day, proof, version


def add(world, text):
    by = (world.engineer, world.project)
    vehicle, part = (create_unit(*by, serial=f"{name} {text}") for name in ("vehicle", "part"))
    install(*by, unit=part, parent=vehicle, date=day(1))
    undisputed = world.project.problems.filter(milestone_constraints=None, dissents=None)
    report = undisputed.filter(state__in=OPEN_STATES).last()
    exemption = exempt(world.sma, report, version(report), proof(world.sma), vehicle, text)
    package = request_package(world.engineer, vehicle)
    # Typesetting takes seconds, and test_packages.py reads the real thing.
    with patch.multiple(files, pdf_of=lambda _: b"%PDF", report_pdf=lambda _: b"%PDF"):
        tasks.sweep()
    return {"packages": package, "exemptions": exemption}
