"""`pns sweep`, and its flags, which `pns submit` has too."""

import functools
import gc
import itertools
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import click

from pns.errors import UsageError
from pns.options import Options
from pns_producer.cli import clustering
from pns_producer.cli.ending import break_off, conclude, tell_of_earlier_records
from pns_producer.cli.exits import Exit
from pns_producer.cli.flags import Command, assignment, sweeping_options, with_flags
from pns_producer.cli.run import running_options

if TYPE_CHECKING:
    from pns.study.sweep import Sweep


class Request(NamedTuple):
    """The flags that say which scenarios there are."""

    scenarios: str | None
    vary: tuple[str, ...]
    samples: int | None
    seed: int | None
    regrets: int | None

    def is_made(self) -> bool:
        return any(flag not in (None, ()) for flag in self)

    def sweep_of(self, model: str, options: Options) -> "Sweep":
        from pns.answer import problem_of
        from pns.formats.files.sources import Library
        from pns.study.sweep import Sweep

        vary = [assignment("--vary", text) for text in self.vary]
        instances = list(itertools.islice(Library([model], options.format), 2))
        if len(instances) != 1:
            raise UsageError(
                f"{model} holds {'several problems' if instances else 'no problem'}; give one model"
            )
        request: dict[str, Any] = self._asdict() | {"vary": vary}
        return Sweep(problem_of(instances[0], options), options, **request)


FLAGS = (
    click.option("--scenarios", metavar="TABLE", help="A CSV or workbook with a row for each scenario."),
    click.option(
        "--vary",
        multiple=True,
        metavar="PARAMETER=VALUES",
        help="10,20,35: these values. 10:50:41: 41 values from 10 to 50. 10:50: every value between, "
        "exactly. With --samples: uniform(a,b), normal(mean,sd), lognormal(mean,sd) or triangular(a,mode,b). "
        "Repeatable.",
    ),
    click.option(
        "--samples",
        type=click.IntRange(min=1),
        metavar="N",
        help="How many scenarios to draw from the distributions.",
    ),
    click.option(
        "--seed",
        type=click.IntRange(min=0),
        metavar="S",
        help="The same seed gives the same samples. Default: 0.",
    ),
    click.option(
        "--regrets",
        type=click.IntRange(min=0),
        metavar="K",
        help="Give the regret of the K structures that win most often. Default: 20.",
    ),
)


def request_options(function: Command) -> Command:
    """A decorator that adds the flags to a command, which gets them as one `request` argument."""

    @functools.wraps(function)
    def command(**arguments: Any) -> Any:
        return function(request=Request(*map(arguments.pop, Request._fields)), **arguments)

    return with_flags(command, FLAGS)


@click.command("sweep")
@click.argument("model")
@request_options
@running_options
@sweeping_options
def command(
    model: str,
    request: Request,
    out: Path,
    workers: int | None,
    broker: str | None,
    reference: str | None,
    memory_limit: int | None,
    retry: bool,
    options: Options,
) -> Exit:
    """Solve one model under many scenarios, and compare the winners.

    If you run it again, it solves only what is missing. With more --samples, it keeps those that it has.

    \b
    Examples:
      pns sweep examples/plant.xlsx --out range --vary gas.price=20:80
      pns sweep examples/plant.xlsx --out prices --samples 1000 \\
          --vary 'gas.price=uniform(20,80)' --vary 'grid.price=normal(110,20)'
    """
    sweep = request.sweep_of(model, options)
    with clustering.connect(broker, workers) as connection:
        from pns.queue.messages import Terms
        from pns_producer.output import OutputFolder
        from pns_producer.sweeps.running import run

        connection.vet(options)
        gc.freeze()
        with OutputFolder(out, options, reference, retry=retry, sweep=True) as folder:
            if broker:
                click.echo(f"Using the broker at {connection.ledger.link.address}", err=True)
            try:
                reused = run(connection, sweep, folder, Terms(options, memory_limit))
            except KeyboardInterrupt:
                connection.close()
                return break_off(folder)
            connection.close()
            tell_of_earlier_records(reused, folder.retried if retry else None)
            return conclude(folder.finish(), out)
