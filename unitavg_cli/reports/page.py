"""The bulletin as a page: one file, with its data, styles and script inside."""

from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined

from unitavg_cli.reports import explanation, forecast_tables, headline, past_forecasts, study
from unitavg_cli.reports.bulletin import Bulletin
from unitavg_cli.reports.page_data import page_data

PRINTED_REGIONS = 40  # the most that a table on paper lists


def write_page(bulletin: Bulletin, folder: Path) -> None:
    report, say = bulletin.report, bulletin.say
    months, years = bulletin.of_focus(bulletin.monthly), bulletin.of_focus(bulletin.annual)
    annual = [forecast_tables.annual(bulletin, years, say("outlook.annual"))] * len(years[:1])
    sizes = bulletin.regions["level"].value_counts()
    printed = [level for level in bulletin.levels if 1 < sizes[level] <= PRINTED_REGIONS]
    if report.panel.units.level:  # Germany's levels cover much the same ground
        printed = printed[-1:]
    templates = Environment(
        loader=PackageLoader("unitavg_cli.reports"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "ensure_ascii": False}
    page = templates.get_template("report.html").render(
        say=say,
        report=report,
        title=headline.title(bulletin),
        banners=headline.banners(bulletin),
        sentences=headline.sentences(bulletin),
        months=forecast_tables.by_period(bulletin, months),
        annual=annual if report.panel.season > 1 else [],
        printed=[forecast_tables.by_region(bulletin, level) for level in printed],
        has_parts=bool(bulletin.levels),
        revisions=past_forecasts.revisions(bulletin),
        published=list(past_forecasts.published_record(bulletin)),
        backtest=list(past_forecasts.backtest_record(bulletin)),
        span=study.backtest_span(report),
        method=explanation.paragraphs(bulletin),
        schemes=explanation.schemes(bulletin),
        accuracy=explanation.accuracy(bulletin),
        diagnosis=study.diagnosis(report),
        data=page_data(bulletin),
    )
    (folder / "report.html").write_text(page, encoding="utf-8")
