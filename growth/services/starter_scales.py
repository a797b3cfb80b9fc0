"""Grading scales for a project that has none yet. They are a starting point, not data."""

from growth.methods.heritage import NEW_DESIGN
from growth.models import Factor, Graded

NOTE = (
    "The starter scales are a starting point, not data: no measurement stands behind their "
    "numbers. Replace them with your own as your record grows."
)

# The first of each subject has most weight, and is the one offered on a campaign's form.
_SCALES: dict[str, dict[str, dict[str, str]]] = {
    Graded.PRIOR: {
        "Heritage": {
            "New technology": "0.05 to 0.25",
            "New design, known technology": str(NEW_DESIGN),
            "Derived from a flown design": "0.4 to 0.7",
            "Flown unchanged, in the same environment": "0.7 to 0.88",
        },
        "Depth of review": {
            "Within the team": "0.15 to 0.4",
            "Independent": "0.35 to 0.6",
            "Independent, with its own analysis": "0.5 to 0.8",
        },
    },
    Graded.TEST: {
        "Likeness to a mission": {
            "Simulation or bench test": "0.02 to 0.1",
            "One environment of the mission": "0.05 to 0.2",
            "Combined environments, full duration": "0.1 to 0.35",
            "The same, with margin": "0.2 to 0.5",
        },
        "Instrumentation": {
            "Pass or fail only": "0.02 to 0.15",
            "Main parameters recorded": "0.1 to 0.3",
            "Full, with teardown after": "0.2 to 0.5",
        },
    },
    Graded.FIX: {
        "Root cause": {
            "Suspected": "0.2 to 0.5",
            "Shown by analysis": "0.5 to 0.75",
            "Reproduced, and gone with the fix": "0.75 to 0.95",
        },
        "Kind of fix": {
            "Procedure or training": "0.3 to 0.6",
            "Inspection or screening": "0.45 to 0.75",
            "Design change": "0.7 to 0.9",
        },
    },
}


def starter_factors(subject: str) -> list[Factor]:
    """Unsaved factors with the starter scales for this kind of input."""
    return [
        Factor(
            subject=subject,
            name=f"{name} (starter scale)",
            weight=1 if place else 2,
            grades="\n".join(f"{grade}: {value}" for grade, value in grades.items()),
        )
        for place, (name, grades) in enumerate(_SCALES[subject].items())
    ]
