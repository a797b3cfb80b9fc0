import json
from argparse import ArgumentParser
from typing import Any

from django.core.management import BaseCommand, CommandError

from growth.methods.percent import percent
from growth.models.campaign import METHOD_VERSION
from growth.status.models import IssuedReport
from growth.status.recompute import differences, recomputed
from praca.common.database import prepare_database
from praca.home import demo_hint

_MOST_LISTED = 20


class Command(BaseCommand):
    help = "Compute an issued status report again from its stored inputs, and confirm its figures."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("number", metavar="NUMBER", help="the report's, such as LV-S001")

    def handle(self, *args: Any, **options: Any) -> None:
        prepare_database()
        report = IssuedReport.objects.filter(number__iexact=options["number"]).first()
        if report is None:
            message = f"No status report has the number {options['number']}.{demo_hint()}"
            raise CommandError(message, returncode=2)
        if faults := list(report.faults()):
            raise CommandError(" ".join(faults))
        issued, inputs = (json.loads(report.read(name)) for name in ("status.json", "inputs.json"))
        again = recomputed(inputs)
        for each in again["campaigns"]:
            figure, bound = (
                "none" if each[name] is None else percent(each[name], goal=each["goal"])
                for name in ("reliability", "lower_bound")
            )
            line = f"{each['key']}: figure {figure}, lower bound {bound}"
            if inputs["format"] > 1:
                mission = percent(each["mission_lower_bound"], goal=each["goal"])
                line += f", mission bound {mission}, {each['verdict'].replace('_', ' ')}"
            self.stdout.write(line)
        found = list(differences(issued, again))
        for line in found[:_MOST_LISTED]:
            self.stdout.write(line)
        methods = f"It was issued with method {report.method}; this release has {METHOD_VERSION}."
        if found:
            raise CommandError(
                f"{report} does not come out the same: {len(found):,} differ. {methods}"
            )
        verdict = "ready" if again["ready"] else "not ready"
        self.stdout.write(f"{report} is confirmed: {verdict}, with the same figures. {methods}")
