"""`unitavg forecast`."""

from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from unitavg_cli import locations
from unitavg_cli.commands import options
from unitavg_cli.commands.terminal import Terminal, terminal
from unitavg_cli.errors import SettingError
from unitavg_cli.parallel import Workers

if TYPE_CHECKING:
    from unitavg_cli.config.forecast import ForecastConfig


@click.command()
@options.config
@options.data
@options.output
@options.jobs
@options.scheduler
def forecast(
    force: bool, quiet: bool, log: Path | None, jobs: int, scheduler: str | None, **given: Any
) -> None:
    """Backtest the schemes, forecast past the data's end, and write the reports.

    \b
    Examples:
      unitavg forecast --config demo
      unitavg forecast --config paper --set 'windows=[60]' --set report.figures=false
      unitavg forecast --config monthly --data rates.xlsx --as-of 2018-12 --output out
    """
    with terminal(quiet, log) as talk:
        from unitavg_cli.config.forecast import ForecastConfig
        from unitavg_cli.config.validation import validate
        from unitavg_cli.safe_files import locked

        document = options.open_document(**given)
        config = validate(document, ForecastConfig)
        with document.locating(), locked(config.output):
            _run(config, document.data_dir, talk, Workers(jobs, scheduler), force)


def _run(
    config: "ForecastConfig", data_dir: Path, talk: Terminal, workers: Workers, force: bool
) -> None:
    from unitavg_cli.panel.assemble import assemble
    from unitavg_cli.panel.quality import require_fresh
    from unitavg_cli.publishing.archive import archive_forecasts
    from unitavg_cli.publishing.folder import is_current, publishing
    from unitavg_cli.publishing.record import checksum, run_record
    from unitavg_cli.reading.dataset import read_dataset
    from unitavg_cli.reports import summaries
    from unitavg_cli.reports.data import ReportData
    from unitavg_cli.reports.forecast import write_reports
    from unitavg_cli.results.forecast import run_forecast

    notes = talk.notes
    dataset = read_dataset(config.panel, notes)
    panel = assemble(dataset, config.panel, notes, config.as_of)
    if config.panel.max_age_days and not config.as_of:
        require_fresh(panel, config.panel.max_age_days, date.today())
    boundaries = _boundaries(config, panel.units.are_districts, data_dir)
    inputs = dataset.checksums | ({str(boundaries): checksum(boundaries)} if boundaries else {})
    record = run_record("forecast", config, inputs, dataset.synthetic)
    if not force and is_current(config.output, record):
        talk.say_unchanged(config.output)
        return

    geography = None
    if config.report.figures:
        from unitavg_cli.reports.geography import find_geography

        geography = find_geography(panel.units, boundaries, notes)
    with talk.progress("Forecasting") as progress:
        result = run_forecast(panel, config, notes, replace(workers, progress=progress))
        report = ReportData(result, panel, config, notes, geography)
        with publishing(config.output, record, notes) as staging:
            if config.archive:
                archive_forecasts(result.forecasts, panel, config.output, staging, notes)
            write_reports(report, staging)

    talk.say(f"{len(panel.units)} {report.unit_word}s, {panel.periods[0]} to {panel.periods[-1]}.")
    talk.say_notes()
    talk.show(*summaries.tables(report))
    for line in summaries.diagnosis(report):
        talk.say(line)
    talk.say(f"Results are in {config.output}")


def _boundaries(config: "ForecastConfig", districts: bool, data_dir: Path) -> Path | None:
    setting = config.report.boundaries
    if not config.report.figures or setting is None:
        return None
    if setting == "auto":
        path = data_dir / locations.STUDY_BOUNDARIES
        return path if districts and path.is_file() else None
    if not Path(setting).is_file():
        raise SettingError("report.boundaries", f"no such file: {setting}. Correct the path.")
    return Path(setting)
