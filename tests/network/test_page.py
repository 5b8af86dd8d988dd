"""The query page, in Chromium. TRIVIUM_SCREENSHOTS names a folder for what each test ends on."""

import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright
from servers import ROOT

PEOPLE = ROOT / "examples/people/data.ttl"
CUBES = ROOT / "examples/cubes"
expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        flags = ["--disable-gpu", "--disable-quic", "--disable-background-networking"]
        started = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=flags)
        yield started
        started.close()


@pytest.fixture
def open_page(serve, browser, request):
    context = browser.new_context(viewport={"width": 1100, "height": 820})
    page = context.new_page()
    faults, origins = [], []
    page.on("pageerror", faults.append)
    page.on("dialog", faults.append)
    page.on("console", lambda line: "Content Security" in line.text and faults.append(line.text))
    page.on("request", lambda sent: sent.url.startswith(origins[0]) or faults.append(sent.url))

    def start(*flags):
        origins.append(serve(*flags).origin)
        page.goto(origins[0])
        expect(page.locator("#size")).to_contain_text("triple")
        return page

    yield start
    if folder := os.environ.get("TRIVIUM_SCREENSHOTS"):
        page.screenshot(path=f"{folder}/{request.node.name}.png", full_page=True)
    context.close()
    assert faults == []


def write(page, text):
    page.locator(".CodeMirror").click()
    page.keyboard.press("Control+A")
    page.keyboard.insert_text(text)


def run(page, text):
    write(page, text)
    page.keyboard.press("Control+Enter")


def test_a_query_gives_a_table_a_download_and_a_link(open_page):
    page = open_page("-d", PEOPLE)
    query = "SELECT ?age { :Ada :knows ?x . ?x :age ?age FILTER(?age < 30) } # é & #"
    run(page, query)
    expect(page.locator("#table td")).to_have_text(["28"])
    expect(page.locator(".cm-keyword").first).to_have_text("SELECT")
    with page.expect_download() as saved:
        page.get_by_role("button", name="CSV").click()
    assert saved.value.path().read_bytes() == b"age\r\n28\r\n"
    page.get_by_role("button", name="Copy link").click()
    page.reload()
    expect(page.locator(".CodeMirror-line")).to_have_text(query)
    expect(page.locator("#table td")).to_have_count(0)


def test_an_error_is_marked_in_place(open_page):
    page = open_page("-d", PEOPLE)
    run(page, "SELECT * {\n  '😀' rfds:label ?x\n}")
    expect(page.locator(".marked-error")).to_have_text("rfds:label")
    expect(page.locator("#diagnostics")).to_contain_text("Line 2: the prefix `rfds:`")
    expect(page.locator("#table")).to_contain_text("did you mean `rdfs:`?")


def test_paths_are_drawn(open_page):
    page = open_page("-d", PEOPLE)
    run(
        page,
        "# The shortest way from Ada to each of the others.\n"
        "Ada :/{knows, worksWith}(+) [!= Ada] .shortest()",
    )
    expect(page.locator("#table")).to_contain_text(":Ada → :knows → :Bo")
    expect(page.locator(".cm-function")).to_have_text("shortest")
    page.get_by_role("tab", name="Picture").click()
    expect(page.locator("#picture .node text").first).to_have_text(":Ada")
    assert page.locator("#picture .edge").count() >= page.locator("#picture .node").count() - 1 > 3


def test_the_plan_shows_its_rounds(open_page):
    page = open_page("-d", PEOPLE, "--fixpoint", "rounds")
    write(page, "SELECT ?x { :Ada :knows+ ?x }")
    page.get_by_role("tab", name="Plan").click()
    expect(page.locator("#plan figcaption")).to_contain_text("by round: 2, 1, 2, 1")


def test_every_example_runs(open_page):
    page = open_page("-d", CUBES / "data.ttl")
    starts = page.locator(
        "#examples button, #classes li:first-child button, #predicates li:first-child button"
    )
    assert starts.count() == 9
    for start in starts.all():
        start.click()
        expect(page.locator("#status")).to_contain_text(" ms")
        expect(page.locator("#status")).not_to_contain_text("Failed")


def test_a_cube_is_built_by_clicking(open_page):
    page = open_page("-d", CUBES / "data.ttl", "--schema", CUBES / "library.cube")
    page.get_by_role("tab", name="Cube").click()
    page.get_by_role("button", name=":Loan (6)").click()
    expect(page.locator("#cube pre")).to_have_text("NODE ?x a :Loan   { ?x :item [ a :Book ] }")
    page.get_by_label("Aggregate of :days").select_option("AVG")
    page.get_by_label("Measure :days").click()
    page.get_by_label("Follow :branch").click()
    page.get_by_label("Dimension :town").click()
    expect(page.locator(".CodeMirror-line").last).to_have_text("ORDER BY ?town")
    expect(page.locator("#cells td")).to_have_text(
        [":Basel", "4", "15.75", ":Freiburg", "2", "21.0"]
    )


def test_data_stays_text(open_page, turtle):
    script = "<script>alert(1)</script><img src=x onerror=alert(2)>"
    page = open_page(
        "-d", turtle(f'<javascript:alert(3)> a "{script}" ; <data:text/html,x> :page .')
    )
    page.keyboard.press("Control+Enter")
    expect(page.locator("#table")).to_contain_text(script)
    links = {link.get_attribute("href") for link in page.locator("#table a").all()}
    assert links == {"http://e/page", "http://www.w3.org/1999/02/22-rdf-syntax-ns#type"}
    page.get_by_role("tab", name="Picture").click()
    expect(page.locator("#picture")).to_contain_text(script)
    page.get_by_role("tab", name="Table").click()
    assert page.locator("body script, body img").count() == 0


def test_endless_queries_are_cut_or_stopped(open_page, turtle):
    page = open_page(
        "-d", turtle(" ".join(f":n{a} :p :n{b} ." for a in range(30) for b in range(30)))
    )
    run(page, "SELECT * { ?a :p ?b . ?c :p ?d . ?e :p ?f . ?g :p ?h }")
    expect(page.locator("#status")).to_contain_text("The first 1,000 rows")
    run(page, "* :/p(+).count()")
    page.get_by_role("button", name="Stop").click()
    expect(page.locator("#status")).to_have_text("Stopped")


def test_keyboard_on_a_narrow_screen(open_page):
    page = open_page("-d", PEOPLE)
    page.set_viewport_size({"width": 360, "height": 700})
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(page.locator("#status")).to_contain_text("19 triples")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    for key in ("Tab", "Tab", "Tab", "ArrowRight"):
        page.keyboard.press(key)
    expect(page.locator("#picture svg")).to_be_visible()
