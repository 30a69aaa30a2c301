"""The entry point: finds the subcommand, and turns errors into a message and an exit status."""

import importlib
import os
import sys

import click

from pns.errors import BrokerError, PnsError, UsageError
from pns.text import printable
from pns_producer.cli.exits import Exit
from pns_producer.cli.passwords import refuse_stray_urls

# Each is a module here with a `command`. They import Celery, Redis and the like only when they run.
COMMANDS = (
    *("run", "sweep", "solve", "reduce", "structures", "convert", "generate", "report"),
    *("broker", "worker", "monitor", "submit", "status", "collect", "cancel", "delete"),
)


class Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = importlib.import_module(f"pns_producer.cli.{cmd_name}").command
        return command

    def invoke(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except BrokenPipeError:  # click would make it a failure
            return leave_quietly()


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(package_name="pnsbatch")
def pns() -> None:
    """Solve process network synthesis (P-graph) problems, one at a time or in batches.

    \b
    Example:
      pns run examples --out results
    """


def main() -> None:
    try:
        refuse_stray_urls(sys.argv[1:])
        status = pns.main(prog_name="pns", standalone_mode=False)
        sys.stdout.flush()
    except click.ClickException as error:
        error.show()
        status = error.exit_code
    except (click.Abort, KeyboardInterrupt):
        status = Exit.INTERRUPTED
    except BrokenPipeError:
        status = leave_quietly()
    except (PnsError, OSError) as error:
        click.echo("Error: " + "\n".join(map(printable, str(error).split("\n"))), err=True)
        for warning in getattr(error, "warnings", ()):
            click.echo(f"Warning: {printable(warning)}", err=True)
        status = exit_status(error)
    sys.exit(status)


def leave_quietly() -> Exit:
    """The reader, such as `head`, has seen enough. Python would complain again as it flushes at exit."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return Exit.OK


def exit_status(error: Exception) -> Exit:
    if isinstance(error, BrokerError):
        return Exit.BROKER
    return Exit.USAGE if isinstance(error, UsageError) else Exit.UNANSWERED
