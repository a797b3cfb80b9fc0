"""What a campaign's inputs ask of it before any run, in one sentence."""

from growth.ledger.evaluation import Evaluation
from growth.ledger.records import Records
from growth.methods import planning
from growth.methods.verdict import JUDGEMENT, RECORD
from growth.models import Campaign, TestType
from growth.studies.bases import by_basis
from praca.common.wording import several


def passes_in_words(campaign: Campaign, test_type: TestType) -> str:
    """A sentence on the passes needed to meet the goal. Neither argument need be saved.

    It assumes this one test type, one fault class and no subsystem.
    """
    found = Evaluation(Records(campaign, [], {}, [], test_types=[test_type]))
    in_ledger = planning.passes_needed(found.ledger, found.series(test_type), campaign.goal)
    needs = by_basis(found, test_type, found.missions, in_ledger)
    judged, on_record = needs[JUDGEMENT]["tests"], needs[RECORD]["tests"]
    if judged and on_record and on_record < judged and test_type.missions_at(1) > 1:
        return (
            f"The record meets the goal after {several(on_record, 'pass', 'passes')}, since a run "
            f"counts as {test_type.missions_at(1):g} missions; these inputs would need {judged:,}."
        )
    if judged is None:
        first = "With these inputs, no number of passes meets the goal on judgement"
    elif judged == 0:
        first = "These inputs meet the goal with no run at all"
    else:
        first = f"These inputs let {several(judged, 'pass', 'passes')} meet the goal"
    second = "could never meet it" if on_record is None else f"would need {on_record:,}"
    return f"{first}; the record alone {second}."


def passes_by_test_type(campaign: Campaign) -> list[tuple[str, str]]:
    """The name and `passes_in_words` of each test type of the first fault class."""
    types = campaign.test_types.filter(fault_class=None)
    return [(each.name, passes_in_words(campaign, each)) for each in types]
