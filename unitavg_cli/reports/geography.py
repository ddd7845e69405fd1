"""The units' shapes: real boundaries where there are some, else a schematic."""

import json
import warnings
from dataclasses import dataclass
from pathlib import Path

import geopandas as gpd
import numpy as np
import shapely

from unitavg_cli.errors import SettingError, listing
from unitavg_cli.notes import Notes
from unitavg_cli.numerics.arrays import Floats
from unitavg_cli.panel.units import Units
from unitavg_cli.reading.words import plain

SCHEMATIC = "Schematic map: one hexagon for each unit, near its centroid. These are no boundaries."
CENTROID_CREDIT = "Centroids: © GeoBasis-DE / BKG 2020, dl-de/by-2-0 (Daten verändert)."
KEY = "report.boundaries"


@dataclass(frozen=True)
class Geography:
    shapes: gpd.GeoSeries  # by unit id, in an equal-area projection
    caption: str
    schematic: bool


def find_geography(units: Units, boundaries: Path | None, notes: Notes) -> Geography | None:
    if boundaries:
        return _from_file(boundaries, units, notes)
    if units.register is None or units.location is None:
        notes.notice("No maps: they need a register with lon and lat, or report.boundaries.")
        return None
    remedy = "'unitavg fetch study' brings" if units.register.built_in else f"{KEY} can name"
    notes.notice(f"Maps are schematic; {remedy} the real boundaries.")
    known = units.register.units
    centroids = gpd.GeoSeries.from_xy(known["lon"], known["lat"], index=known.index, crs=4326)
    credit = f" {CENTROID_CREDIT}" if units.register.built_in else ""
    return Geography(_hexagons(_projected(centroids)), SCHEMATIC + credit, schematic=True)


def rings(shape: shapely.Geometry) -> list[Floats]:
    """The outlines (k, 2) of a shape, with holes wound the other way so that they stay unfilled."""
    polygons = shapely.get_parts(shapely.get_parts(shapely.normalize(shape)))
    return [shapely.get_coordinates(ring) for ring in shapely.get_rings(polygons)]


def _from_file(path: Path, units: Units, notes: Notes) -> Geography:
    try:
        with warnings.catch_warnings(action="ignore"):
            frame = gpd.read_file(path)
            frame = frame[frame.geometry.notna() & ~frame.geometry.is_empty]
    except (RuntimeError, OSError, ValueError, AttributeError) as error:
        raise SettingError(
            KEY, f"{path} cannot be read as a map ({error}). Name a GeoJSON file or a shapefile."
        ) from None

    by_name = {plain(str(name)): id_ for id_, name in units.names.items()}

    def unit_of(label: object) -> object:
        if units.register is None:
            return by_name.get(plain(str(label)))
        found = [id_ for kind, id_ in units.register.lookup(str(label)) if kind == "unit"]
        return found[0] if len(found) == 1 else None

    columns = [frame[name].map(unit_of) for name in frame.columns.drop(frame.geometry.name)]
    ids = max(columns, key=lambda column: column.nunique(), default=None)
    if ids is None or not ids.isin(units.ids).any():
        raise SettingError(KEY, f"no column of {path} holds the units' ids or names. Add one.")
    if absent := [id_ for id_ in units.ids if id_ not in set(ids)]:
        notes.warn(f"{path} has no shape for {listing(absent)}.")

    shapes = _projected(frame.geometry.make_valid())
    shapes = gpd.GeoDataFrame({"unit": ids}, geometry=shapes).dissolve("unit").geometry
    # Detail finer than a printed dot only makes the files large.
    shapes = shapes.simplify(np.ptp(shapes.total_bounds[1::2]) / 2500)
    return Geography(shapes, f"Boundaries: {_attribution(path)}.", schematic=False)


def _attribution(path: Path) -> str:
    try:
        return str(json.loads(path.read_bytes())["attribution"])
    except (OSError, ValueError, KeyError, TypeError):
        return path.name


def _projected(shapes: gpd.GeoSeries) -> gpd.GeoSeries:
    """Lambert's equal-area projection about the map's middle."""
    if shapes.crs is None:
        if np.abs(shapes.total_bounds).max() > 180:
            return shapes  # projected already, in a way that the file does not state
        shapes = shapes.set_crs(4326)
    west, south, east, north = shapes.to_crs(4326).total_bounds
    return shapes.to_crs(f"+proj=laea +lon_0={(west + east) / 2} +lat_0={(south + north) / 2}")


def _hexagons(centroids: gpd.GeoSeries) -> gpd.GeoSeries:
    """Give each unit its own cell of a honeycomb, moving all of them as little as possible."""
    from scipy.optimize import linear_sum_assignment
    from scipy.spatial.distance import cdist

    points, count = shapely.get_coordinates(centroids), len(centroids)
    extent = max(np.ptp(points, axis=0).max(), 1.0)
    area = max(centroids.union_all().convex_hull.area, extent**2 / 10)
    step = np.sqrt(area / count / (np.sqrt(3) / 2))
    columns, rows = np.meshgrid(
        *(np.arange(-2, side / step * 1.2 + 3) for side in np.ptp(points, axis=0))
    )
    cells = np.column_stack([(columns + rows % 2 / 2).ravel(), rows.ravel() * np.sqrt(3) / 2])
    cells = cells * step + points.min(axis=0)
    if len(cells) < count:  # all centroids in one spot
        cells = points[0] + step * np.column_stack([np.arange(count), np.zeros(count)])
    _, chosen = linear_sum_assignment(cdist(points, cells, "sqeuclidean"))

    angles = np.radians(np.arange(30, 390, 60))
    corners = step / np.sqrt(3) * np.column_stack([np.cos(angles), np.sin(angles)])
    return gpd.GeoSeries(shapely.polygons(cells[chosen, None] + corners), centroids.index)
