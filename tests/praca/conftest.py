from tests.praca.notices.told import told  # noqa: F401
from tests.praca.reading_settings import read  # noqa: F401
from tests.praca.web.addresses import urls  # noqa: F401
