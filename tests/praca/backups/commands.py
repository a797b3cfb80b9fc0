import io

from django.core.management import call_command


def praca(*arguments):
    """Run a command in this process, and give what it printed."""
    output = io.StringIO()
    call_command(*map(str, arguments), stdout=output, stderr=output)
    return output.getvalue()
