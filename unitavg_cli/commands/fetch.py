"""`unitavg fetch`."""

from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from typing import Any
from urllib.parse import urljoin, urlsplit

import click

from unitavg_cli import locations
from unitavg_cli.commands import options
from unitavg_cli.commands.terminal import terminal

STUDY_URL = (
    "https://raw.githubusercontent.com/vladislav-morozov/unit-averaging/"
    "8958bad7f564466d295a63c7aeceaaedca4e7c1b/docs/examples/data/"
)
WORKBOOKS_URL = "https://raw.githubusercontent.com/"
BA_URL = "https://statistik-dr.arbeitsagentur.de/bifrontend/bids-api/ct/v1/tableFetch/csv/"
BA_REGIONS_URL = (
    "https://statistik.arbeitsagentur.de/Auswahl/Layout/Statistiktabellen/JS/"
    "DR-LZR-persistListenfelderJSON.js"
)

_shared = options.together(
    options.data_dir,
    click.option(
        "--pause",
        type=click.FloatRange(0, 3600),
        default=0.7,
        show_default=True,
        help="Seconds between requests.",
    ),
    click.option(
        "--timeout",
        type=click.FloatRange(0, 3600, min_open=True),
        default=30,
        show_default=True,
        help="Seconds to wait for the server.",
    ),
    click.option(
        "--retries",
        type=click.IntRange(0, 10),
        default=3,
        show_default=True,
        help="Further tries of a failed request.",
    ),
    options.talk,
)


@click.group()
def fetch() -> None:
    """Download data into the data folder.

    \b
    Examples:
      unitavg fetch workbooks
      unitavg fetch ba --level kreise --quiet --log fetch.log
    """


def _pinned(url: str, variable: str) -> Callable[..., Any]:
    """The options of a download whose files are pinned by checksum."""
    return options.together(
        click.option(
            "--base-url",
            default=url,
            envvar=variable,
            show_envvar=True,
            metavar="URL",
            help="A mirror of the pinned files.",
        ),
        click.option("--force", is_flag=True, help="Replace files that are there already."),
    )


@fetch.command()
@_pinned(STUDY_URL, "UNITAVG_STUDY_URL")
@_shared
def study(
    base_url: str, force: bool, data_dir: Path | None, quiet: bool, log: Path | None, **manners: Any
) -> None:
    """The public district rates of 2011 to 2019, and the district boundaries."""
    with terminal(quiet, log) as talk:
        from unitavg_cli.fetching.client import Client
        from unitavg_cli.fetching.study import fetch_study

        with closing(Client(**manners)) as client:
            for line in fetch_study(client, base_url, locations.data_dir(data_dir), force):
                talk.say(line)


@fetch.command()
@_pinned(WORKBOOKS_URL, "UNITAVG_WORKBOOKS_URL")
@_shared
def workbooks(
    base_url: str, force: bool, data_dir: Path | None, quiet: bool, log: Path | None, **manners: Any
) -> None:
    """The Kreise's counts and rates of 1998 to 2024, and their boundaries."""
    with terminal(quiet, log) as talk:
        from unitavg_cli.fetching.client import Client
        from unitavg_cli.fetching.workbooks import fetch_workbooks

        with closing(Client(**manners)) as client:
            for line in fetch_workbooks(client, base_url, locations.data_dir(data_dir), force):
                talk.say(line)


@fetch.command()
@click.option(
    "--level",
    type=click.Choice(["districts", "kreise"], case_sensitive=False),
    default="districts",
    show_default=True,
)
@click.option("--force", is_flag=True, help="Ask for all Kreise, even if there is no new month.")
@click.option("--base-url", default=BA_URL, metavar="URL", help="Where the API's tables are.")
@click.option(
    "--regions-url",
    metavar="URL",
    help="Where the list of regions is [default: on the host of --base-url, if that is given].",
)
@click.option("--skip", multiple=True, metavar="REGION", help="Leave out this id or name.")
@_shared
def ba(
    level: str,
    force: bool,
    base_url: str,
    regions_url: str | None,
    skip: tuple[str, ...],
    data_dir: Path | None,
    quiet: bool,
    log: Path | None,
    **manners: Any,
) -> None:
    """Each region's counts since 2007 and latest rates, added to the local history."""
    with terminal(quiet, log) as talk:
        from unitavg_cli.fetching.api import DISTRICTS, KREISE, Api
        from unitavg_cli.fetching.ba import fetch_ba
        from unitavg_cli.fetching.client import Client

        # Whoever names a mirror does not expect a call to the BA itself.
        mirrored = urljoin(base_url, urlsplit(BA_REGIONS_URL).path)
        regions_url = regions_url or (BA_REGIONS_URL if base_url == BA_URL else mirrored)
        with closing(Client(**manners)) as client, talk.progress("Fetching") as progress:
            asked = KREISE if level == "kreise" else DISTRICTS
            api = Api(client, base_url, regions_url, asked, locations.data_dir(data_dir))
            talk.record(f"Fetching the {asked.plural}")
            outcome = fetch_ba(api, skip, force, progress, talk.notes)
        talk.say(outcome)
        talk.say_notes()
