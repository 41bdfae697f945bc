"""Depth from x-y-depth tables and from depth-area tables."""

import numpy as np
import pytest
from helpers import bowl

from shallows import InputError

DEPTHS = bowl(7, 9) + 0.01 * np.arange(7)[:, None]


def points(header="x,y,depth", step=5.0, corner=(1000, 2000), depths=DEPTHS, delimiter=","):
    rows = [
        delimiter.join(map(str, (corner[0] + step * column, corner[1] - step * row, depth)))
        for (row, column), depth in np.ndenumerate(depths)
        if np.isfinite(depth)
    ]
    return "\n".join([header, *rows[::-1]])


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (points(), {}),
        (points("", delimiter=" "), {}),
        (points("Easting;Northing;Depth (cm)", depths=100 * DEPTHS, delimiter=";").replace(".", ","), {}),
        (points("X,Y,Elevation", depths=30 - DEPTHS), {"surface": 30}),
        (points("a,b,c"), {"x": "a", "y": "b"}),
        (points("x (ft),y (ft),depth (m)", step=5 / 0.3048), {}),
    ],
    ids=["plain", "xyz", "european", "elevations", "named", "feet"],
)
def test_points_on_a_grid(grid, write, text, options):
    found = grid(write(text), **options)
    np.testing.assert_allclose(found.geometry.raster(found.depth), DEPTHS)
    assert found.geometry.cell_size == pytest.approx((5, 5))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (points("x,y,elevation"), "surface"),
        (points("lon,lat,depth", 1e-4, (5.7, 52.4)), "degrees"),
        (points("x,y,z", 1e-4, (5.7, 52.4)), "degrees"),
        (points() + "\n1020.0,1985.0,0.7", "comes again"),
        (points() + "\n,1985.0,0.7", "no x or y"),
        ("depth,size\n0,12\n1,7\n2,0", "needs x, y and depth, or depth and area"),
    ],
    ids=["elevations", "lon-lat", "degrees", "twice", "unplaced", "two-columns"],
)
def test_refused_points(grid, write, text, message):
    with pytest.raises(InputError, match=rf"data1\.csv.*{message}"):
        grid(write(text))


def test_points_in_degrees_are_projected(grid, write):
    found = grid(write(points("lon,lat,depth", 1e-4, (5.7, 52.4))), crs="EPSG:4326")
    assert found.area.sum() == pytest.approx(np.isfinite(DEPTHS).sum() * 11.13 * 6.81, rel=0.15)


def test_scattered_soundings_are_interpolated_on_request(grid, write):
    places = np.random.default_rng(1).uniform(0, 100, (80, 2))
    path = write("x,y,depth\n" + "".join(f"{1000 + x},{2000 + y},{0.5 + x / 50}\n" for x, y in places))
    with pytest.raises(InputError, match=r"lake\.cell_size"):
        grid(path)
    found = grid(path, cell_size=10)
    east = found.geometry.x[np.nonzero(found.geometry.inside)[1]]
    np.testing.assert_allclose(found.depth, 0.5 + (east - 1000) / 50)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Depth_meter,Area_meterSquared\n0,40000\n1,20000\n2,0\n", {}),
        ("depth (cm);area (ha)\n200;0\n100;2\n0;4\n", {}),
        ("depth,area (acres)\n0,9.884216\n2,0\n", {}),
        ("depth,area\nm,hectares\n0,4\n2,0\n", {}),
        ("depth,area\n0,0.04\n2,0\n", {"area_unit": "km2"}),
        ("H,A\n256,0\n257,20000\n258,40000\n", {"surface": 258}),
        ("depth,area\n0.5,20000\n1.5,20000\n", {"area_is": "class"}),
        ("lake,depth,area\nA,0,40000\nA,2,0\nB,0,5\nB,9,0\n", {"where": {"lake": "A"}}),
    ],
)
def test_depth_area_tables_keep_area_and_volume(grid, write, text, options):
    found = grid(write(text), **options)
    assert (found.area.sum(), found.mean_depth) == pytest.approx((40_000, 1))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("lake,depth,area\nA,0,40\nA,2,0\nB,0,5\nB,9,0\n", 'where = { lake = "A" }'),
        ("depth,area\n0.5,10\n1.5,30\n", 'area_is = "class"'),
        ("H,A\n256,0\n257,20000\n258,40000\n", "surface"),
        ("H,A\n0,0\n1,20000\n2,40000\n", "surface"),
        ("depth,area\n0,40\n1,\n2,0\n", "line 3"),
    ],
)
def test_refused_depth_area_tables(grid, write, text, message):
    with pytest.raises(InputError, match=rf"data1\.csv.*{message}"):
        grid(write(text))
