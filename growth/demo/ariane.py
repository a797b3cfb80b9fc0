"""The real example: Ariane 5's flights, with assumed inputs and an assumed fix for each failure."""

import datetime
from itertools import pairwise
from pathlib import Path

from growth import services as growth
from growth.demo.files import read_toml
from growth.demo.report_workflow import Case
from growth.demo.team import Team, create_project
from growth.imports.run_log import import_runs
from growth.imports.run_rows import OUTCOME_AS_WRITTEN, read_run_rows
from growth.models import Campaign
from praca.journal.signing import Proof
from praca.problems import services as problems

FLIGHTS = Path(__file__).parent.parent / "examples" / "ariane5.csv"


def load_ariane(team: Team) -> Campaign:
    plan, engineer = read_toml("ariane.toml"), team["engineer"]
    project = create_project(team, **plan["project"])
    campaign = growth.create_campaign(engineer, project, **plan["campaign"])
    sma = team["sma"]
    growth.approve_inputs(sma, campaign, campaign.version, Proof(sma.pk))
    runs = import_runs(engineer, campaign, read_run_rows(FLIGHTS)).runs
    for run, following in pairwise(runs):
        if run.problem is None:
            continue
        outcome = run.extra.get(OUTCOME_AS_WRITTEN, "Failure").lower()
        facts = {"number": run.number, "date": run.date, "outcome": outcome}
        found = {name: text.format(**facts) for name, text in plan["filing"].items()}
        problem = problems.edit(engineer, run.problem, run.problem.version, **found)
        # The report's day 0, on which its fix is done and verified, is the eve of the next flight.
        Case(team, problem, plan["report"], following.date - datetime.timedelta(days=1)).work()
    return campaign
