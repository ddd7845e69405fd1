"""`unitavg simulate`."""

from pathlib import Path
from typing import Any

import click

from unitavg_cli.commands import options
from unitavg_cli.commands.terminal import terminal
from unitavg_cli.parallel import Workers


@click.command()
@options.config
@options.output
@options.jobs
@options.scheduler
def simulate(
    force: bool, quiet: bool, log: Path | None, jobs: int, scheduler: str | None, **given: Any
) -> None:
    """Run the paper's Monte Carlo study. A killed run goes on where it stopped.

    \b
    Examples:
      unitavg simulate --config simulation --jobs 2
      unitavg simulate --config simulation --set replications=200 --set focus=forecast
    """
    with terminal(quiet, log) as talk:
        from unitavg_cli.config.simulation import SimulationConfig
        from unitavg_cli.config.validation import validate
        from unitavg_cli.csv_files import write_csv
        from unitavg_cli.publishing.checkpoints import Checkpoints
        from unitavg_cli.publishing.folder import is_current, publishing
        from unitavg_cli.publishing.record import run_record
        from unitavg_cli.reports.simulation import summary_table, write_figures
        from unitavg_cli.safe_files import locked
        from unitavg_cli.simulation.study import run_study

        config = validate(options.open_document(**given), SimulationConfig)
        record = run_record("simulate", config, {}, synthetic=True)
        with locked(config.output):
            if not force and is_current(config.output, record):
                talk.say_unchanged(config.output)
                return
            finished = Checkpoints(config.output, record["fingerprint"])
            if finished:
                talk.say(f"Resuming after {len(finished)} finished batches.")
            with talk.progress("Simulating") as progress:
                table = run_study(config, Workers(jobs, scheduler, progress), finished)
            with publishing(config.output, record, talk.notes) as staging:
                write_csv(table, staging / "simulation.csv")
                if config.report.figures:
                    write_figures(table, staging)
            finished.discard()
        talk.show(summary_table(table))
        talk.say(f"Results are in {config.output}")
