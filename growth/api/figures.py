"""The shape of the stored figures, for the schema. `growth.tracking` produces them."""

from typing import Any

from rest_framework import serializers as s


def _number(help_text: str = "") -> s.FloatField:
    return s.FloatField(allow_null=True, required=False, help_text=help_text)


def _object(help_text: str) -> Any:
    return s.DictField(allow_null=True, required=False, help_text=help_text)


class Figure(s.Serializer):
    reliability = _number("Nominal: every range at its midpoint. Null until first computed.")
    unreliability = _number("Exact, where 1 - reliability would lose its digits.")
    no_unknown_faults = _number("B, the chance of no faults but the known ones.")
    unknown_faults = _number("1 - B.")
    mean = _number()
    percentiles = _object("The 5th, 25th, 50th, 75th and 95th.")
    lower_bound = _number("One-sided, at the campaign's confidence. Null if no input is a range.")
    lower_bound_unreliability = _number()


class Point(Figure):
    step = s.IntegerField()
    date = s.DateField()
    event = s.ChoiceField(["pass", "fail", "fix", "accepted"])
    run = s.IntegerField(allow_null=True)
    problem = s.CharField(allow_null=True)
    inputs = s.DictField()
    notes = s.ListField(child=s.CharField())
    before = s.DictField(help_text="`reliability` and `lower_bound` before this step.")


class OpenFault(s.Serializer):
    problem = s.CharField()
    title = s.CharField()
    severity = s.JSONField()
    default_severity = s.BooleanField()
    accepted_risk = s.BooleanField()
    without_it = _number()
    if_planned_fix_verified = _number()


class Reliability(Figure):
    current = s.BooleanField(help_text="False while a job is pending.")
    failed = s.BooleanField(help_text="The last attempt to compute it raised an error.")
    computed_at = s.DateTimeField(allow_null=True)
    prior = s.JSONField(required=False)
    goal = _number()
    confidence = _number()
    judged_on = s.ChoiceField(["lower_bound", "reliability"], required=False)
    meets_goal = s.BooleanField(required=False)
    start = Figure(required=False)
    binomial = _object("`trials`, `failures` and the one-sided Clopper-Pearson `lower_bound`.")
    open_faults = OpenFault(many=True, required=False)
    if_planned_fixes_verified = _object("`reliability`, `lower_bound` and the count of `fixes`.")
    with_dropped_failures = _object("The figure with void and not-relevant failures counted.")
    points = Point(many=True, help_text="One for each event, oldest first.")


class Cost(s.Serializer):
    campaign = s.CharField()
    current = s.BooleanField()
    reliability = _number("The campaign's figure.")
    severity = s.JSONField(help_text="The severity that the figure uses.")
    open_fault = OpenFault(allow_null=True)
    points = Point(many=True)
