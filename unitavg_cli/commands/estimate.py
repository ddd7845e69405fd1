"""`unitavg estimate`."""

from pathlib import Path
from typing import Any

import click

from unitavg_cli.commands import options
from unitavg_cli.commands.terminal import terminal
from unitavg_cli.parallel import Workers


@click.command()
@options.config
@options.data
@options.output
@options.jobs
def estimate(force: bool, quiet: bool, log: Path | None, jobs: int, **given: Any) -> None:
    """Estimate any focus parameter on one sample, with bootstrap intervals.

    \b
    Examples:
      unitavg estimate --config estimate
      unitavg estimate --config estimate --set target=Stralsund --set loss=absolute
    """
    with terminal(quiet, log) as talk:
        from unitavg_cli.config.estimate import EstimateConfig
        from unitavg_cli.config.validation import validate
        from unitavg_cli.csv_files import write_csv
        from unitavg_cli.estimation.estimate import run_estimation
        from unitavg_cli.estimation.inputs import load_inputs
        from unitavg_cli.publishing.folder import is_current, publishing
        from unitavg_cli.publishing.record import run_record
        from unitavg_cli.reports.estimation import estimates_table, forest_plot
        from unitavg_cli.safe_files import locked

        document = options.open_document(**given)
        config = validate(document, EstimateConfig)
        with document.locating(), locked(config.output):
            inputs = load_inputs(config, talk.notes)
            record = run_record("estimate", config, inputs.checksums, inputs.provenance.synthetic)
            if not force and is_current(config.output, record):
                talk.say_unchanged(config.output)
                return
            with talk.progress("Bootstrapping") as progress:
                result = run_estimation(
                    inputs, config, talk.notes, Workers(jobs, progress=progress)
                )
            with publishing(config.output, record, talk.notes) as staging:
                for name, table in result.tables.items():
                    write_csv(table, staging / f"{name}.csv")
                if config.report.figures:
                    forest_plot(result, staging)
        talk.say_notes()
        talk.show(estimates_table(result))
        talk.say(f"Results are in {config.output}")
