"""`unitavg check`."""

from typing import Any

import click

from unitavg_cli.commands import options
from unitavg_cli.commands.terminal import terminal


@click.command()
@options.config
@options.data
def check(**given: Any) -> None:
    """Show what was read from the data files, and how. Runs nothing, writes nothing.

    \b
    Examples:
      unitavg check --config monthly
      unitavg check --config monthly --data export.xlsx --set panel.register=null
    """
    with terminal() as talk:
        from unitavg_cli.config.estimate import EstimateConfig
        from unitavg_cli.config.forecast import ForecastConfig
        from unitavg_cli.config.validation import validate
        from unitavg_cli.panel.assemble import assemble
        from unitavg_cli.reading.dataset import read_dataset
        from unitavg_cli.reports.reading import file_tables, panel_tables

        document = options.open_document(**given)
        kind = EstimateConfig if "focus" in document.values else ForecastConfig
        config: ForecastConfig | EstimateConfig = validate(document, kind)  # type: ignore[assignment]
        with document.locating():
            dataset = read_dataset(config.panel, talk.notes)
            # Shown first, as it explains most errors that may follow.
            talk.show(*file_tables(dataset))
            as_read = config.panel.model_copy(update={"seasonal_adjustment": "none"})
            talk.show(*panel_tables(assemble(dataset, as_read, talk.notes, config.as_of)))
        talk.say_notes()
