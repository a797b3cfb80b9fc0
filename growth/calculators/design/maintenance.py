"""The calculators for repair times and availability."""

from growth.calculators.calculator import Answer, Calculator
from growth.calculators.fields import Amount, Values
from growth.calculators.lists import Rows
from growth.calculators.outputs import Output, chance
from growth.drawing.plots import Axis, Picture, Span, Spans
from growth.methods.availability import Task, availability
from growth.methods.repairs import Repair, mean_times

KINDS = ("inherent", "achieved", "operational")
DELAYS = ("logistics_delay", "administrative_delay")


def _wait(name: str, meaning: str) -> Amount:
    return Amount(name, meaning, zero=True, required=False)


def _availability(values: Values) -> Answer:
    delays = [values[name] for name in DELAYS if values[name] is not None]
    tasks = [Task(**row) for row in values["preventive"] or ()]
    return availability(values["mtbf"], values["mttr"], sum(delays) if delays else None, tasks)


def _time_lost(values: Values, answer: Answer) -> list[Picture]:
    rows = [Span(k.capitalize(), 0, 1 - answer[k]) for k in KINDS if answer[k] is not None]
    return [Spans("Share of the time lost", Axis("Unavailability", "percent"), rows)]


AVAILABILITY = Calculator(
    name="availability",
    title="Availability",
    summary="Inherent, achieved and operational availability, from MTBF and times down.",
    fields=(
        Amount("mtbf", "Mean operating time between failures. Use one unit throughout."),
        Amount("mttr", "Mean time of active repair.", zero=True),
        _wait("logistics_delay", "Mean wait for spares or equipment at a failure."),
        _wait("administrative_delay", "Mean wait for people or approval at a failure."),
        Rows(
            "preventive",
            "Preventive maintenance tasks.",
            members=(
                Amount("interval", "Operating time from one to the next."),
                Amount("duration", "Active work each time."),
                Amount("delay", "Waiting each time.", zero=True, required=False, default=0),
            ),
            least=0,
            most=1_000,
            required=False,
        ),
    ),
    example={
        "mtbf": 400,
        "mttr": 6,
        "logistics_delay": 20,
        "administrative_delay": 4,
        "preventive": [{"interval": 100, "duration": 1.5, "delay": 0.5}],
    },
    run=_availability,
    steps=lambda values: 1 + len(values["preventive"] or ()) // 20,
    outputs=(
        chance("inherent", "Inherent availability"),
        chance("achieved", "Achieved availability"),
        chance("operational", "Operational availability", "It needs a delay, even of 0"),
        Output("preventive_tasks", "Preventive tasks counted"),
        Output("mdt", "Mean downtime at a failure, MDT"),
        Output("mtbm", "Mean time between maintenance of any kind"),
        Output("mean_maintenance_time", "Mean active maintenance time"),
    ),
    plots=_time_lost,
    method="Operating time over operating time plus downtime, in the long run. Inherent counts "
    "only repair: MTBF / (MTBF + MTTR). Achieved adds preventive work, and operational adds the "
    "delays; if only one delay is given, the other is 0. Every task stops the item, and no two "
    "are done together.",
    story="An invented pump that fails every 400 hours and is serviced every 100.",
)

_PARTS = {
    "mttr": "Repair",
    "logistics_delay": "Logistics",
    "administrative_delay": "Administration",
}


def _downtime_parts(values: Values, answer: Answer) -> list[Picture]:
    rows = [Span(label, 0, answer[k]) for k, label in _PARTS.items() if answer[k] is not None]
    return [Spans("Where the downtime goes", Axis("Mean time at a failure"), rows)]


REPAIR_TIMES = Calculator(
    name="repair-times",
    title="Repair times",
    summary="MTTR, mean delays and mean downtime, from a list of repairs.",
    fields=(
        Rows(
            "repairs",
            "One row for each failure. A blank delay is unknown, not 0.",
            members=(
                Amount("repair", "Active work: finding the fault, mending it and checking."),
                _wait("logistics", "Waiting for spares or equipment."),
                _wait("administrative", "Waiting for people or approval."),
            ),
            most=10_000,
        ),
    ),
    example={
        "repairs": [
            {"repair": 4, "logistics": 0, "administrative": 2},
            {"repair": 9, "logistics": 48, "administrative": 6},
            {"repair": 5, "logistics": 12, "administrative": 4},
        ]
    },
    run=lambda values: mean_times([Repair(**row) for row in values["repairs"]]),
    steps=lambda values: 1 + len(values["repairs"]) // 20,
    outputs=(
        Output("mttr", "Mean time to repair, MTTR"),
        Output("longest_repair", "Longest repair"),
        Output("logistics_delay", "Mean logistics delay", absent="None is given"),
        Output("administrative_delay", "Mean administrative delay", absent="None is given"),
        Output("mdt", "Mean downtime, MDT", absent="It needs both delays"),
    ),
    plots=_downtime_parts,
    method="Each mean is over the rows that give that time. MDT is the sum of the three means.",
    story="Three invented repairs, in hours.",
)

CALCULATORS: tuple[Calculator, ...] = (AVAILABILITY, REPAIR_TIMES)
