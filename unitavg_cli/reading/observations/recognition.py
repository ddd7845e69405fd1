"""Tell from a file's labels which register its regions are of."""

from unitavg_cli.config.panel import PanelConfig
from unitavg_cli.notes import Notes
from unitavg_cli.reading.observations.resolver import Resolver, near_matches
from unitavg_cli.reading.observations.source import Source
from unitavg_cli.regions.changes import Change
from unitavg_cli.regions.germany import built_in
from unitavg_cli.regions.names import split_label
from unitavg_cli.regions.register import Register


def candidates(named: Register | None, auto: bool, changes: tuple[Change, ...]) -> list[Register]:
    """The registers that the data may be on. Where several fit as well, the first counts."""
    if auto:
        return [built_in(level, changes) for level in ("districts", "states", "kreise")]
    if named is None:
        return []
    is_coarser = named.level in ("districts", "states") or "kreise" in named.units
    return [named, built_in("kreise", changes)] if is_coarser else [named]


def recognise(
    sources: list[Source], registers: list[Register], settings: PanelConfig, notes: Notes
) -> Register | None:
    if len(registers) < 2:
        return next(iter(registers), None)
    labels = {str(label) for source in sources for label in source.labels}
    fits = [len(_recognised(sources, register, settings)) for register in registers]
    # Towns give their names to districts and to Kreise, so a few labels decide nothing.
    fits[1:] = [fit * (2 * fit > len(labels)) for fit in fits[1:]]
    if any(fits) or settings.register_file != "auto":
        return registers[fits.index(max(fits))]
    if 2 * sum(bool(near_matches(registers[0], label)) for label in sorted(labels)[:20]) >= min(
        len(labels), 20
    ):
        return registers[0]  # misspelt districts, which the error will then name
    notes.notice("The regions are no German districts, Kreise or states, so no register is used.")
    return None


def _recognised(sources: list[Source], register: Register, settings: PanelConfig) -> set[str]:
    """The labels that are its units. Other countries have codes too, so a name must agree."""
    resolver, found = Resolver(register, settings), set()
    for source in sources:
        for label, region in zip(source.labels, resolver.resolve(source), strict=True):
            name = split_label(label.name or label.gloss)[1]
            if region.kind != "unit":
                continue
            needs_name = register.level == "states" or (register.level == "kreise" and name)
            if not needs_name or register.lookup(name) or source.listed:
                found.add(str(label))
    return found
