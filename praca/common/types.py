from typing import Any

# A JSON object whose keys are not fixed, or are those of a stored format.
Json = dict[str, Any]
