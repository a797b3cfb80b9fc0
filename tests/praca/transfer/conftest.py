from tests.praca.audit.conftest import own_files, site  # noqa: F401
