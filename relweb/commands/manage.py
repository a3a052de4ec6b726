"""`relweb manage`."""

from argparse import Namespace

from .installation import start_django


def manage(options: Namespace) -> None:
    start_django()
    from django.core.management import execute_from_command_line

    execute_from_command_line(["relweb manage", *options.arguments])
