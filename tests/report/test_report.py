"""The report, in a real browser; the still; hot spots; and the grids for notebooks."""

import json
import shutil

import matplotlib.image
import numpy as np
import pytest
import pyvista as pv

import fea_fatigue as ff
from fea_fatigue.report import grids, skin, still
from tests.histories import CHECK_STEEL
from tests.running import command

MARKUP = "<img src=x onerror=alert(1)></script><b>$x$ {{7*7}}"
PEAKS = {(8, 8): 330, (30, 10): 300, (33, 11): 290, (20, 30): 270}
QUIET = "--disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update"


def plate(with_cells=True):
    """A slab with four peaks of stress, of which two make one hill."""
    grid = pv.ImageData(dimensions=(41, 41, 3)).cast_to_unstructured_grid()
    distances = [np.linalg.norm(grid.points - [x, y, 2], axis=1) for x, y in PEAKS]
    size = np.max(
        [peak / (1 + (distance / 12) ** 2) for peak, distance in zip(PEAKS.values(), distances, strict=True)], 0
    )
    mesh = ff.Mesh.from_blocks(grid.points, grid.cells_dict.items() if with_cells else ())
    return ff.Model.from_arrays(
        size[:, None, None] * [[1, 0, 0], [-1, 0, 0], [0, 0, 0.3]], mesh=mesh, stress_unit="MPa"
    )


@pytest.fixture(scope="module")
def result():
    load = ff.DutyCycle([ff.Event(MARKUP, ff.StoredSteps([0, 1]), 3), ff.Event("twist", ff.StoredSteps([2, 1]))])
    return ff.analyze(
        plate(), CHECK_STEEL | {"name": MARKUP, "source": MARKUP}, "fatemi-socie,smith-watson-topper", load, "none"
    )


@pytest.fixture(scope="module")
def browser():
    if not (path := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("Chromium is not installed")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=path, args=[*QUIET.split(), "--disable-sync", "--disable-3d-apis"]
        )


def opened(browser, path):
    """With a list that gets every console message, error, dialog and request."""
    page, events = browser.new_page(viewport={"width": 1200, "height": 1600}), []
    for kind in ("console", "pageerror", "dialog"):
        page.on(kind, lambda event: events.append(event))
    page.on("request", lambda request: request.url == path.as_uri() or events.append(request.url))
    page.goto(path.as_uri())
    return page, events


def canvas_of(page):
    page.evaluate("new Promise(requestAnimationFrame)")
    red_and_blue = """() => {
        const pixels = contour.getContext("2d").getImageData(0, 0, contour.width, contour.height).data, found = [0, 0];
        for (let at = 0; at < pixels.length; at += 4)
            if (Math.abs(pixels[at] - pixels[at + 2]) > 60) found[+(pixels[at] < pixels[at + 2])]++;
        return found;
    }"""
    return page.evaluate(red_and_blue)


@pytest.mark.parametrize("with_cells", [True, False])
def test_hot_spots_are_distinct(with_cells):
    summary = ff.analyze(plate(with_cells), CHECK_STEEL, plasticity="none").summary()
    assert [spot["position"] for spot in summary["hot_spots"]] == [[8, 8, 2], [30, 10, 2], [20, 30, 2]]
    assert max(np.ptp([node["position"] for node in summary["worst_nodes"]], axis=0)) <= 2


def test_the_report_draws_and_turns_offline_and_keeps_markup_as_text(browser, result, tmp_path):
    result.write_report(tmp_path / "report.html")
    page, events = opened(browser, tmp_path / "report.html")
    assert page.inner_text("h1").startswith(f"Shortest life: {result.life.min():.4g} repeats")
    before = canvas_of(page)
    assert min(before) > 2000
    box = page.locator("canvas").bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    node, life = page.inner_text("#pointed").removeprefix("Node ").split(": life ")
    assert float(life) == pytest.approx(result.life[int(node) - 1], rel=0.01)
    page.mouse.down()
    page.mouse.move(box["x"] + 100, box["y"] + 100, steps=3)
    assert canvas_of(page) != before
    assert page.evaluate("[...document.images].map((image) => image.naturalWidth)") == [1080] * 3
    titles = ["Hot spots", "Damage by event", "Methods compared", "Material", "Assumptions"]
    assert set(titles) <= set(page.locator("h2").all_inner_texts())
    assert page.inner_text("body").count(MARKUP) >= 5
    assert events == []


def test_markup_in_the_names_of_a_file_and_a_group_stays_text(browser, tmp_path):
    import h5py

    path = tmp_path / "<i onclick=alert(1)>&amp;.h5"
    with h5py.File(path, "w") as file:
        file["stress"], file["coordinates"] = np.multiply.outer([300, -300], np.eye(6)[[0, 0, 3]]), np.eye(3)
        file["cells/triangle"], file["cell_groups"] = [[0, 1, 2]], [0]
        file["cell_groups"].attrs["names"] = [MARKUP]
    words = ["--material", "s460n", "--min-life", f"{MARKUP}=1e9", "--report", tmp_path / "r.html"]
    assert command("run", path, *words).exit_code == 1
    page, events = opened(browser, tmp_path / "r.html")
    assert path.name in page.title()
    assert f"in {MARKUP}: NOT MET" in page.inner_text(".failed")
    assert (page.locator("i, img[src=x]").count(), events) == (0, [])


def test_the_validation_report(browser, tmp_path):
    pure = [f"{a},{t},{1e6 * (200 / size) ** 8}" for size in (200, 240, 300) for a, t in ((size, 0), (0, size))]
    lines = [f"{MARKUP},{MARKUP},{line}" for line in (*pure, "150,150,2e5")]
    (tmp_path / "t.csv").write_text("\n".join(["material,path,stress_amplitude,shear_stress_amplitude,life", *lines]))
    words = ["--material", "18g2a", "--method", "normal-stress", "--report", tmp_path / "v.html", "--json"]
    assert json.loads(command("validate", tmp_path / "t.csv", *words).stdout)["rows"] == 7
    page, events = opened(browser, tmp_path / "v.html")
    assert (page.evaluate("[...document.images].map((image) => image.naturalWidth > 0)"), events) == ([True], [])
    assert MARKUP in page.inner_text("body")


def test_thinning_keeps_the_shortest_life_and_a_closed_surface(result, monkeypatch):
    monkeypatch.setattr(skin, "_MOST_NODES", 500)
    thinned = skin.skin_of(result._lives.mesh, result.life)
    assert 100 < len(thinned.nodes) <= 500 < 2 * len(thinned.triangles)
    assert result.life[thinned.nodes].min() == result.life.min()


@pytest.mark.parametrize("with_cells", [True, False])
def test_the_still_shows_short_and_long_lives(tmp_path, with_cells):
    ff.analyze(plate(with_cells), CHECK_STEEL, plasticity="none").write_image(tmp_path / "life.png")
    red, _, blue, _ = matplotlib.image.imread(tmp_path / "life.png")[:, :1000].T
    assert min(np.sum(red > blue + 0.25), np.sum(blue > red + 0.25)) > 2000


def test_a_spot_behind_a_face_is_known():
    face, corners = np.array([[0, 0, 1.0], [2, 0, 1], [0, 2, 3]]), np.array([[0, 1, 2]])
    spots = [[0.5, 1, 1.9], [0.5, 1, 2.1], [1.5, 1, 0], [0, 2, 3]]
    assert [still._is_hidden(np.array(spot), face, corners) for spot in spots] == [True, False, False, False]


def test_nodes_without_places_cannot_be_drawn(tmp_path):
    model = ff.Model.from_arrays([[[300, 0, 0], [0, 0, 0]]] * 2, mesh=ff.Mesh.from_blocks(np.zeros((2, 3))))
    with pytest.raises(ff.InputError, match="nothing to draw"):
        ff.analyze(model, CHECK_STEEL).write_image(tmp_path / "life.png")


def test_the_grid_for_notebooks(result):
    grid = result.to_pyvista()
    np.testing.assert_array_equal(grid["life smith-watson-topper"], result.by_method["smith-watson-topper"].life)
    assert (grid.n_cells, grid.field_data["method"][0]) == (3200, "fatemi-socie; smith-watson-topper")


def test_plot_draws_or_says_that_nothing_can(result, monkeypatch):
    if grids._can_render():
        picture = result.plot(off_screen=True, screenshot=True, return_img=True, window_size=[200, 200]).astype(int)
        assert np.sum(picture[..., 0] > picture[..., 2] + 60) > 50
    monkeypatch.setattr(grids, "_can_render", lambda: False)
    with pytest.raises(ff.InputError, match="no OpenGL"):
        result.plot()
