"""Contours, soundings, shorelines, zones and samples from GIS files. The lake is a cone, whose depths are known."""

import json
import socket
import sqlite3
import zipfile

import numpy as np
import pytest
import shapely
from helpers import CHARA, DATA, needs_data, write_grid
from pyogrio.raw import write as write_layer

from shallows import InputError
from shallows.api.scenario import setup_of
from shallows.api.surveys import read_surveys
from shallows.io.maps.outlines import moved
from shallows.io.maps.points import cells_at

RD, MIDDLE, RADIUS = "EPSG:28992", (170_000, 487_000), 200
DEPTHS = [0.0, 1.0, 2.0, 3.0, 3.9]
DISCS = [shapely.Point(MIDDLE).buffer(RADIUS * (1 - depth / 4), 32) for depth in DEPTHS]
RINGS = list(shapely.boundary(DISCS))


@pytest.fixture
def saved(tmp_path):
    def saved(name, shapes, crs=RD, layer=None, **columns):
        shapes = moved(np.array(shapes), RD, crs)
        arrays = [np.array(each) for each in columns.values()]
        kind = shapes[0].geom_type + " Z" * shapes[0].has_z
        write_layer(
            tmp_path / name,
            shapely.to_wkb(shapes),
            arrays,
            list(columns),
            crs=crs,
            layer=layer,
            geometry_type=kind,
        )
        return tmp_path / name

    return saved


def assert_is_the_cone(lake):
    assert (lake.area.sum(), lake.mean_depth) == pytest.approx((np.pi * RADIUS**2, 4 / 3), rel=0.02)


@pytest.mark.parametrize(
    ("name", "shapes", "crs"),
    [
        ("lines.shp", RINGS, RD),
        ("nested.gpkg", DISCS, "EPSG:3857"),
        ("degrees.geojson", RINGS, "EPSG:4326"),
        ("named.geojson", DISCS, RD),
        ("bands.gpkg", [*shapely.difference(DISCS[:-1], DISCS[1:]), DISCS[-1]], RD),
    ],
)
def test_contours(saved, grid, name, shapes, crs):
    assert_is_the_cone(grid(saved(name, shapes, crs, depth_m=DEPTHS), 10))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
@pytest.mark.parametrize(("name", "ending"), [("lake.geojson", ".geojson"), ("lake.shp", ".prj")])
def test_text_as_windows_saves_it(saved, grid, name, ending, encoding):
    path = saved(name, RINGS, "EPSG:4326", depth_m=DEPTHS)
    text = path.with_suffix(ending)
    text.write_text(text.read_text(), encoding)
    assert_is_the_cone(grid(path, 10))


def test_a_zipped_shapefile_in_feet_gets_cells_of_its_own(saved, grid, tmp_path):
    saved("lake.shp", RINGS, depth_ft=np.array(DEPTHS) / 0.3048)
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        for part in tmp_path.glob("lake.*"):
            archive.write(part, f"map/{part.name.upper()}")
    assert_is_the_cone(lake := grid(tmp_path / "all.zip"))
    assert lake.geometry.cell_size == (5, 5)


def test_elevations_and_an_island(saved, grid):
    island = shapely.Point(MIDDLE[0] + 175, MIDDLE[1]).buffer(15).boundary
    lake = grid(
        saved("bed.gpkg", [*RINGS, island], level=10 - np.array([*DEPTHS, 0])), 5, surface=10, column="level"
    )
    assert lake.area.sum() == pytest.approx(np.pi * (RADIUS**2 - 15**2), rel=0.003)


def test_soundings_reach_zero_at_the_shoreline(saved, grid, write):
    places = np.random.default_rng(1).uniform(-110, 110, (300, 2))
    depths = 4 * (1 - np.hypot(*places.T) / RADIUS)
    shore = saved("shore.geojson", RINGS[:1], "EPSG:4326")
    assert_is_the_cone(grid(saved("a.shp", shapely.points(places + MIDDLE), depth=depths), 10, mask=shore))
    table = "x,y,depth\n" + "".join(
        f"{x},{y},{z}\n" for (x, y), z in zip(places + MIDDLE, depths, strict=True)
    )
    assert_is_the_cone(grid(write(table), 10, mask=shore, crs=RD))


def test_contours_without_a_shore(saved, grid, told):
    path = saved("deep.shp", RINGS[1:], depth_m=DEPTHS[1:])
    assert "ends at a depth of 1" in told(path, "depth")
    assert_is_the_cone(grid(path, 10, mask=saved("shore.shp", DISCS[:1])))
    arcs = [shapely.LineString(ring.coords[:60]) for ring in RINGS]
    with pytest.raises(InputError, match="Give the shoreline as mask"):
        grid(saved("open.shp", arcs, depth_m=DEPTHS))


def test_layers_and_broken_files(saved, grid, write):
    saved("all.gpkg", DISCS[:1], layer="shore")
    path = saved("all.gpkg", RINGS, layer="contours", depth_m=DEPTHS)
    with pytest.raises(InputError, match='layer = "shore" or "contours"'):
        grid(path)
    assert_is_the_cone(grid(path, 10, layer="contours"))
    for content in (
        path.read_bytes()[:3000],
        '{"type": "FeatureCollection", "features": [3]}',
        '{"type": "Feature", ',
    ):
        with pytest.raises(InputError, match="not a readable"):
            grid(write(content))
    with pytest.raises(InputError, match="99 is far from all other values"):
        grid(saved("coded.shp", RINGS, depth_m=[*DEPTHS[:-1], 99]))


def test_a_zone_and_samples_in_another_system(saved, lake):
    depth = {"file": saved("lake.shp", RINGS, depth_m=DEPTHS)}
    mowing = {"zone": {"file": saved("zone.gpkg", DISCS[2:3], "EPSG:4326")}, "days": [180], "height": 0.2}
    points = shapely.points([(MIDDLE[0] + east, MIDDLE[1]) for east in (50, 100, 150)])
    samples = [{"file": saved("samples.shp", points, "EPSG:32631", cover=[0, 20, 90])}]
    top = {"mowing": {"lane": mowing}, "survey": {"samples": samples}, "plants": {"chara": CHARA}}
    setup = setup_of(lake(top, depth=depth, cell_size=5, cover_maps=True))
    assert setup.model.settings["mowing.lane.zone"].sum() * 25 == pytest.approx(np.pi * 100**2, rel=0.02)
    assert read_surveys(setup, "lake")[0][0].facts["depth"].tolist() == pytest.approx([3, 2, 1], abs=0.06)


def test_nothing_in_a_file_leads_to_the_network(saved, grid, write, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as server:
        address = f"http://127.0.0.1:{server.getsockname()[1]}/crs"
        linked = json.loads(saved("a.geojson", RINGS, depth_m=DEPTHS).read_text())
        linked["crs"] = {"type": "link", "properties": {"href": address}}
        shapefile = saved("a.shp", RINGS, depth_m=DEPTHS)
        shapefile.with_suffix(".prj").write_text(address)
        for path in (write(json.dumps(linked)), shapefile):
            with pytest.raises(InputError, match="nothing is fetched"):
                grid(path)
        geometry = grid(write_grid(tmp_path / "a.asc", np.ones((2, 2))), crs=RD, missing=[]).geometry
        with pytest.raises(InputError, match="nothing is fetched"):
            cells_at(geometry, np.zeros(1), np.zeros(1), address)
        database = sqlite3.connect(package := saved("a.gpkg", RINGS, depth_m=DEPTHS))
        table = f"CREATE VIRTUAL TABLE far USING VirtualOGR(''/vsicurl/{address}'')"
        database.executescript(
            f"PRAGMA writable_schema = ON; INSERT INTO sqlite_master VALUES ('table', 'far', 'far', 0, '{table}')"
        )
        database.close()
        assert_is_the_cone(grid(package, 10))
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()


@needs_data
def test_wingras_contours_give_its_grid(grid):
    made, given = grid(DATA / "wingra" / "DNR_bathymetry.shp", 5), grid(DATA / "wingra" / "bathymetry.csv")
    rows, columns = np.nonzero(given.geometry.inside)
    cells = cells_at(made.geometry, given.geometry.x[columns], given.geometry.y[rows], None)[2]
    errors = made.depth[cells[cells >= 0]] - given.depth[cells >= 0]
    assert np.mean(cells >= 0) > 0.99
    assert made.area @ made.depth == pytest.approx(given.area @ given.depth, rel=0.02)
    # As docs/validation.md has it. The grid is smoothed, and is 0.75 m deep along the contour of 0 m.
    assert np.sqrt(np.mean(errors**2)) == pytest.approx(0.30, abs=0.01)
