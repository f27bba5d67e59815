"""The page of `mat export -o OUT.html`, in the Chromium that is on PATH."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
import scipy.io
from playwright.sync_api import expect, sync_playwright

MARKUP = "'\"></svg></pre><img src=x onerror=top.hit=1>&amp;"
MARKUP_AS_FILE_NAME = "<img src=x onerror=top.hit=1>&amp;.mat"

# Chromium would otherwise call its maker's servers.
QUIET = ["--disable-quic", "--disable-background-networking", "--disable-component-update"]


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium")
    if chromium is None:
        pytest.fail("no chromium on PATH")
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=chromium, args=QUIET, chromium_sandbox=not is_root
        )


@pytest.fixture
def visit(browser):
    """Opens a page. The test then fails for any error in it, and for any request that it makes."""
    faults, contexts = [], []

    def open_page(path, **options):
        contexts.append(browser.new_context(offline=True, **options))
        page = contexts[-1].new_page()
        page.on("pageerror", faults.append)
        page.on("console", faults.append)
        page.on("request", lambda sent: sent.url == path.as_uri() or faults.append(sent))
        page.goto(path.as_uri())
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert faults == []


@pytest.fixture(scope="module")
def sample(mat, tmp_path_factory):
    folder = tmp_path_factory.mktemp("page")
    deep = {"bottom": np.eye(30)}
    for _ in range(25):
        deep = {"further_down": deep}
    variables = {
        "config": {"motor": {"gain": 2.5, "maker": "Borealis"}, "rate": 50.0},
        "sites": np.array([["inlet", "north"], ["outlet", "borealis"]], dtype=object),
        "wide": np.arange(8000.0).reshape(40, 200) / 7,
        "wave": np.sin(np.arange(500) / 20),
        "unbroken": "x" * 150,
        "prose": "y" * 3000,
        "deep": deep,
    }
    variables |= {f"filler{index}": index for index in range(3)}
    scipy.io.savemat(folder / "run.mat", variables)
    mat("export", folder / "run.mat", "-o", folder / "run.html")
    return folder / "run.html"


def name(page, text):
    return page.locator("b").get_by_text(text, exact=True)


def focused(page):
    return page.locator(":focus > :first-child")


def unfold_all(page):
    page.evaluate("document.querySelectorAll('details').forEach(fold => fold.open = true)")


@pytest.mark.parametrize("has_scripts", [True, False])
def test_it_folds_by_mouse(visit, sample, has_scripts):
    page = visit(sample, java_script_enabled=has_scripts)
    assert page.get_by_role("searchbox").is_visible() == has_scripts
    expect(name(page, "rate")).to_be_hidden()
    name(page, "config").click()
    expect(name(page, "rate")).to_be_visible()
    expect(name(page, "gain")).to_be_hidden()
    name(page, "config").click()
    expect(name(page, "rate")).to_be_hidden()


def test_it_folds_by_keyboard(visit, sample):
    page = visit(sample)
    for keys, reached in [
        ("Tab Tab Tab Tab", "config"),
        ("ArrowDown", "sites"),
        ("ArrowUp Enter ArrowDown", "motor"),
        ("ArrowRight ArrowRight", "gain"),
        ("ArrowLeft", "motor"),
        ("ArrowLeft ArrowDown", "rate"),
        ("End", "filler2"),
    ]:
        for key in keys.split():
            page.keyboard.press(key)
        expect(focused(page)).to_have_text(reached)
        expect(page.locator(":focus")).to_have_css("outline-style", "solid")
    page.get_by_role("button", name="Fold all").press("Enter")
    expect(name(page, "rate")).to_be_hidden()


def test_search_finds_names_paths_and_text(visit, sample):
    page = visit(sample)
    count = page.locator("search output")
    page.keyboard.press("/")
    page.keyboard.type("BOREALIS")
    expect(count).to_have_text("2 matches")
    expect(name(page, "maker")).to_be_visible()
    expect(page.get_by_role("cell", name="borealis")).to_be_visible()
    expect(name(page, "wave")).to_be_hidden()
    for position, text in [(1, "maker"), (2, "borealis"), (1, "maker")]:
        page.keyboard.press("Enter")
        expect(count).to_have_text(f"{position} of 2")
        expect(page.locator(".current")).to_contain_text(text)

    for query, shown in [("config.motor.g", "gain"), ("motor", "motor"), ("wave", "wave")]:
        page.get_by_role("searchbox").fill(query)
        page.keyboard.press("Enter")
        expect(count).to_have_text("1 of 1")
        expect(page.locator(".current > b")).to_have_text(shown)
    page.get_by_role("searchbox").fill("left out")
    expect(page.get_by_text("Left out: 75 more columns")).to_be_visible()
    page.get_by_role("searchbox").fill("nowhere")
    expect(count).to_have_text("No matches")

    page.keyboard.press("Escape")
    expect(count).to_be_empty()
    expect(name(page, "wave")).to_be_visible()
    expect(name(page, "motor")).to_be_hidden()


@pytest.fixture(scope="module")
def example(mat, tmp_path_factory):
    page = tmp_path_factory.mktemp("example") / "example.html"
    mat("export", Path(__file__).parents[2] / "mat-runtime/examples/experiment.mat", "-o", page)
    return page


def find(page, query):
    page.get_by_role("searchbox").fill(query)
    page.keyboard.press("Enter")


def test_search_follows_a_path_into_a_table(visit, example):
    page = visit(example)
    for query, found in [
        ("config.sensors(2).gain", "12.5"),
        ("sensors(1,3).name", "'temperature'"),
        ("config.sensors(2)", "(2)'pressure'12.5"),
        ("readings.site", "site"),
        ("readings.('pressure')(2)", "240.5"),
        ("samples(2, 3)", "0.983"),
        ("samples(202)", "0.991"),
    ]:
        find(page, query)
        expect(page.locator("search output")).to_have_text("1 of 1")
        expect(page.locator(".current")).to_have_text(found)
        expect(page.locator(".current")).to_be_in_viewport()
    for query in ["config.sensors(4).gain", "samples(201, 1)", "readings.gain"]:
        find(page, query)
        expect(page.locator("search output")).to_have_text("No matches")
    expect(page.get_by_text("was not searched")).to_have_count(0)


def test_search_scrolls_to_each_match_and_admits_what_it_missed(visit, mat, tmp_path):
    wide = np.zeros((60, 70))
    wide[50, 65] = 4711
    cells = np.array([[np.eye(2), np.eye(3)], [np.eye(4), "corner"]], dtype=object)
    variables = {"wide": wide, "prose": ("word " * 3000 + "needle ") * 2, "cut": np.zeros(900)}
    scipy.io.savemat(tmp_path / "a.mat", variables | {"cells": cells})
    mat("export", tmp_path / "a.mat", "-o", tmp_path / "a.html")
    page = visit(tmp_path / "a.html", viewport={"width": 360, "height": 640})
    is_on_top = """() => {
        const [range] = CSS.highlights.get("current");
        const { x, y, width, height } = range.getBoundingClientRect();
        const seen = document.elementFromPoint(x + width / 2, y + height / 2);
        return seen === range.startContainer.parentElement;
    }"""
    for query, position in [("4711", "2 of 2"), ("needle", "2 of 2")]:
        find(page, query)
        assert page.evaluate(is_on_top)
        page.keyboard.press("Enter")
        expect(page.locator("search output")).to_have_text(position)
        assert page.evaluate(is_on_top)
    expect(page.get_by_text("What this page leaves out was not searched.")).to_be_visible()
    for query in ["cells{2, 2}", "cells{4}"]:
        find(page, query)
        expect(page.locator(".current")).to_contain_text("corner")


def test_escape_keeps_the_focus(visit, sample):
    page = visit(sample)
    page.get_by_role("searchbox").fill("gain")
    page.keyboard.press("ArrowDown")
    expect(focused(page)).to_have_text("gain")
    page.keyboard.press("Escape")
    expect(name(page, "wave")).to_be_visible()
    expect(focused(page)).to_be_visible()
    page.keyboard.press("ArrowDown")
    expect(focused(page)).to_have_text("maker")


def test_a_signal_gives_its_value_at_an_x_and_never_interpolates(visit, mat, tmp_path):
    times = np.arange(2000.0)
    signals = {"values": (times / 7)[:, None], "dimensions": 1.0, "label": "level"}
    scipy.io.savemat(tmp_path / "a.mat", {"scope": {"time": times[:, None], "signals": signals}})
    mat("export", tmp_path / "a.mat", "level", "-o", tmp_path / "a.html")
    page = visit(tmp_path / "a.html")
    for typed, answer in [
        ("5e1", f"at 50: y = {50 / 7}"),
        ("7.5", f"This page has no sample at 7.5. Its nearest are at 7: y = 1 at 8: y = {8 / 7}"),
        ("soon", "This page has no sample at soon."),
    ]:
        page.get_by_label("Value at time").fill(typed)
        expect(page.locator(".lookup output")).to_have_text(answer)


def test_the_text_of_a_wide_figure_is_readable_on_a_narrow_screen(visit, mat, tmp_path):
    def node(kind, properties, children):
        empty = np.zeros((0, 0))
        parts = {"properties": properties, "children": children or empty, "special": empty}
        return {"type": kind, "handle": 1.0, **parts}

    axes = node("axes", {"Box": "on"}, node("line", {"YData": np.arange(9.0)}, None))
    figure = node("figure", {"Position": np.array([0.0, 0, 1800, 600])}, axes)
    scipy.io.savemat(tmp_path / "a.fig", {"hgS_070000": figure}, appendmat=False)
    mat("export", tmp_path / "a.fig", "-o", tmp_path / "a.html")
    page = visit(tmp_path / "a.html", viewport={"width": 360, "height": 640})
    pixels = "text => parseFloat(getComputedStyle(text).fontSize) * text.getScreenCTM().a"
    assert page.locator("svg text").first.evaluate(pixels) >= 8.9
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    page.locator("figure").first.click()
    assert page.locator("svg").first.bounding_box()["width"] <= 360


def test_only_tables_scroll_sideways_on_a_narrow_screen(visit, sample):
    page = visit(sample, viewport={"width": 360, "height": 640})
    unfold_all(page)
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    wide = page.locator("details", has=name(page, "wide")).last
    assert wide.locator(".sheet").evaluate("sheet => (sheet.scrollLeft = 500, sheet.scrollLeft)")
    assert wide.get_by_role("columnheader", name="50", exact=True).count() == 1
    assert wide.locator("svg").bounding_box()["width"] > 280


def test_it_follows_light_and_dark(visit, sample):
    def brightness(element, style):
        colour = element.evaluate(f"element => getComputedStyle(element).{style}")
        return int(re.search(r"\d+", colour)[0])

    for scheme in ["light", "dark"]:
        page = visit(sample, color_scheme=scheme)
        paper = brightness(page.locator("body"), "backgroundColor")
        assert (paper > 128) == (scheme == "light")
        assert abs(paper - brightness(name(page, "config"), "color")) > 150
        assert abs(paper - brightness(page.locator("svg text").first, "fill")) > 150


@pytest.fixture(scope="module")
def page_of_markup(mat, tmp_path_factory):
    file = tmp_path_factory.mktemp("markup") / MARKUP_AS_FILE_NAME
    writer = Path(os.environ["MAT"]).resolve().with_stem("write-markup")
    if not writer.exists():
        pytest.fail(f"no {writer}: run `cargo build -p mat-tests --bins`")
    subprocess.run([writer, file, MARKUP], check=True, timeout=120)
    return mat("export", file, "--to", "html").stdout


@pytest.mark.parametrize("has_policy", [True, False])
def test_markup_in_a_file_stays_text(visit, page_of_markup, tmp_path, has_policy):
    without, found = re.subn("<meta http-equiv=Content-Security-Policy.*", "", page_of_markup)
    assert found == 1
    (tmp_path / "a.html").write_text(page_of_markup if has_policy else without, encoding="utf-8")
    page = visit(tmp_path / "a.html")
    page.get_by_role("searchbox").fill(MARKUP)
    expect(page.locator("search output")).to_have_text(re.compile(r"\d\d matches"))
    page.keyboard.press("Escape")
    unfold_all(page)
    assert page.locator("img").count() == 0
    assert page.evaluate("window.hit") is None
    assert page.title() == page.locator("h1").text_content() == MARKUP_AS_FILE_NAME

    def places(within, selector):
        holder = page.locator("details", has=page.get_by_text(within, exact=True)).last
        return sum(MARKUP in text for text in holder.locator(selector).all_text_contents())

    assert places("Variables", ":scope > div > * > summary > b") == 1
    assert places("in_field", "b") == places("in_key", "b") == places("in_prose", "pre") == 1
    assert places("in_table", "th") == 2
    assert places("in_table", "td") == 6
    assert places("Figures", "svg text") >= 1
    assert places("Signals", "summary") >= 1


def test_the_policy_stops_a_script_that_got_in(browser, sample, tmp_path):
    html = sample.read_text(encoding="utf-8").replace("<main", "<script>top.hit=1</script><main")
    (tmp_path / "a.html").write_text(html, encoding="utf-8")
    with browser.new_page() as page:
        page.goto((tmp_path / "a.html").as_uri())
        assert page.get_by_role("searchbox").is_visible()
        assert page.evaluate("window.hit") is None
