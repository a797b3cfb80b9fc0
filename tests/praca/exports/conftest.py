from tests.praca.audit.full_site import (
    own_files,  # noqa: F401
    site,  # noqa: F401
)
