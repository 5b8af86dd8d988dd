"""The query page, in Chromium and in Firefox, which reaches it through a proxy under a sub-path.

TRIVIUM_SCREENSHOTS names a folder for what each test ends on.
"""

import itertools
import os
import re
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright
from servers import ROOT, Proxy

PEOPLE = ROOT / "examples/people/data.ttl"
CUBES = ROOT / "examples/cubes"
LIBRARY = ("-d", CUBES / "data.ttl", "--schema", CUBES / "library.cube")
expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def downloads(tmp_path_factory):
    return tmp_path_factory.mktemp("downloads")


@pytest.fixture(scope="module", params=["chromium", "firefox"])
def browser(request, downloads):
    with sync_playwright() as playwright:
        if request.param == "chromium":
            flags = ["--disable-gpu", "--disable-quic", "--disable-background-networking"]
            started = playwright.chromium.launch(
                executable_path=shutil.which("chromium"), args=flags, downloads_path=downloads
            )
        else:
            program = shutil.which("firefox-esr") or shutil.which("firefox")
            started = playwright.firefox.launch(
                channel="moz-firefox", executable_path=program, downloads_path=downloads
            )
        yield started
        started.close()


@pytest.fixture
def open_page(serve, started, browser, request):
    context = browser.new_context(viewport={"width": 1366, "height": 768})
    page = context.new_page()
    faults, roots = [], []

    def check_request(sent):
        if not sent.url.startswith((roots[0], "data:", "blob:")):
            faults.append(sent.url)

    page.on("pageerror", lambda error: faults.append(error))
    page.on("dialog", lambda dialog: faults.append(dialog))
    page.on(
        "console",
        lambda line: "Content Security" in line.text.replace("-", " ") and faults.append(line.text),
    )
    page.on("request", check_request)

    def start(*flags):
        server = serve(*flags)
        is_proxied = browser.browser_type.name == "firefox"
        roots.append(started(Proxy(server)).url if is_proxied else f"{server.origin}/")
        page.goto(roots[0])
        expect(page.locator("#examples button").first).to_be_visible()
        return page

    yield start
    # Taking a screenshot adds a style, which Firefox counts as a fault.
    seen = list(faults)
    if folder := os.environ.get("TRIVIUM_SCREENSHOTS"):
        page.screenshot(path=f"{folder}/{request.node.name}.png", full_page=True)
    context.close()
    assert seen == []


def write(page, text, editor="#editor"):
    page.locator(f"{editor} .CodeMirror").click()
    page.keyboard.press("Control+A")
    page.keyboard.press("Delete")
    page.keyboard.insert_text(text)


def lines(page):
    return page.locator("#editor .CodeMirror-line")


def tab(page, name):
    page.get_by_role("tab", name=name).click()


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def save(page, button, downloads):
    """Playwright misses Firefox's notice of a download from memory, so this watches the folder."""
    before = set(downloads.iterdir())
    press(page, button)
    for _ in range(600):
        new = set(downloads.iterdir()) - before
        if new and all(f.suffix in ("", ".csv") and f.stat().st_size for f in new):
            return new.pop().read_bytes()
        page.wait_for_timeout(50)
    pytest.fail("nothing was downloaded")


def edges(page):
    expect(page.locator("#picture svg")).to_be_visible()
    return sorted(page.locator("#picture .edge title").all_text_contents())


def run(page, text):
    write(page, text)
    page.keyboard.press("Control+Enter")


def test_a_query_gives_a_table_a_download_and_a_link(open_page, downloads):
    page = open_page("-d", PEOPLE)
    query = "SELECT ?age { :Ada :knows ?x . ?x :age ?age FILTER(?age < 30) } # é & #"
    run(page, query)
    expect(page.locator("#table td")).to_have_text(["28"])
    expect(page.locator(".cm-keyword").first).to_have_text("SELECT")
    assert save(page, "CSV", downloads) == b"age\r\n28\r\n"
    page.get_by_role("button", name="Copy link").click()
    page.reload()
    expect(lines(page)).to_have_text(query)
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
    expect(page.locator("#picture .node title").first).to_have_text(":Ada")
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
    assert starts.count() >= 9
    for start in starts.all():
        start.click()
        expect(page.locator("#status")).to_contain_text(" ms")
        expect(page.locator("#status")).not_to_contain_text("Failed")


def test_a_cube_is_built_by_clicking(open_page):
    page = open_page(*LIBRARY)
    write(page, "ASK { ?my ?own ?work }")
    page.get_by_role("tab", name="Cube").click()
    page.get_by_role("button", name=":Loan (6)").click()
    expect(page.locator("#cube pre")).to_have_text("NODE ?x a :Loan   { ?x :item [ a :Book ] }")
    page.get_by_label("Aggregate of :days").select_option("AVG")
    page.get_by_label("Measure :days").click()
    page.get_by_label("Follow :branch").click()
    page.get_by_label("Dimension :town").click()
    page.get_by_label("Dimension :town").click()
    cells = [":Basel", "4", "15.75", ":Freiburg", "2", "21.0"]
    expect(page.locator("#cells td")).to_have_text(cells)
    expect(lines(page)).to_have_text("ASK { ?my ?own ?work }")

    press(page, "Open in the editor")
    expect(page.locator("#table td")).to_have_text(cells)
    press(page, "ASK { ?my ?own ?work } not run")
    expect(lines(page)).to_have_text("ASK { ?my ?own ?work }")


def test_cells_go_with_their_cube(open_page):
    page = open_page(*LIBRARY)
    tab(page, "Cube")
    press(page, ":Loan (6)")
    page.get_by_label("Dimension :subject").click()
    expect(page.locator("#cells th")).to_have_text(["?subject", "?facts"])
    page.get_by_label("Remove by :subject").click()
    expect(page.locator("#cells td")).to_have_text(["6"])
    write(page, "SCHEMA { NODE ?x a :Other { ?x a :Book } } DESCRIBE SCHEMA")
    expect(page.locator("#cube [data-view=node]")).to_have_text([re.compile("^:Other")])
    expect(page.locator("#cells")).to_have_count(0)


def test_a_cube_names_the_schema_of_the_server(open_page):
    page = open_page(*LIBRARY)
    run(page, (CUBES / "loans.cube").read_text())
    expect(page.locator("#table th")).to_have_text(["?branch", "?subject", "?loans", "?days"])
    tab(page, "Cube")
    expect(page.get_by_role("button", name=":Loan (6)")).to_be_visible()
    expect(page.locator("#diagnostics .error, #cube .error")).to_have_count(0)
    run(page, "SCHEMA <loans.cube> DESCRIBE SCHEMA")
    expect(page.locator("#table")).to_contain_text("name `<library.cube>`")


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
    page.locator("#picture .node", has_text="javascript").click()
    expect(page.locator("#details")).to_contain_text(script)
    assert page.locator("a[href^=javascript]").count() == 0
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
    for key in ("Tab", "Tab", "Tab", "Tab", "ArrowRight"):
        page.keyboard.press(key)
    expect(page.locator("#picture svg")).to_be_visible()
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_work_outlasts_a_reload_and_a_way_back(open_page):
    page = open_page("-d", PEOPLE)
    root = page.url
    run(page, "ASK { :Ada :knows :Bo }")
    press(page, "Copy link")
    write(page, "ASK { :Bo")
    page.reload()
    expect(lines(page)).to_have_text("ASK { :Bo")
    write(page, "ASK { :Cy")
    page.goto(f"{root}style.css")
    page.go_back()
    expect(lines(page)).to_have_text("ASK { :Cy")

    page.goto(f"{root}#query=ASK+%7B%7D")
    expect(lines(page)).to_have_text("ASK {}")
    history = page.locator("#history .one-line")
    expect(history).to_have_text(["ASK { :Cy", "ASK { :Ada :knows :Bo }"])
    history.last.click()
    expect(lines(page)).to_have_text("ASK { :Ada :knows :Bo }")


def test_a_failed_download_leaves_the_page(open_page, turtle):
    page = open_page("-d", turtle(":a <http://e/1> :b ."))
    run(page, "CONSTRUCT WHERE { ?s ?p ?o }")
    press(page, "RDF/XML")
    expect(page.locator("#table .error")).to_contain_text("Nothing was downloaded.")
    expect(page.locator("#table td")).to_have_text([":a", ":1", ":b"])


def test_all_tabs_show_the_last_run(open_page, downloads):
    page = open_page("-d", PEOPLE)
    run(page, "SELECT ?a ?b { ?a :age ?b }")
    tab(page, "Picture")
    tab(page, "Plan")
    run(page, "SELECT ?x ?y { VALUES (?x ?y) { (:Ada :Bo) } }")
    expect(page.locator("#plan")).to_contain_text("1 row: ")
    tab(page, "Picture")
    expect(page.locator("#picture .edge title")).to_have_text([":Ada → :Bo"])
    tab(page, "Table")
    expect(page.locator("#table td")).to_have_text([":Ada", ":Bo"])
    assert save(page, "CSV", downloads).startswith(b"x,y\r\n")


def test_results_around_the_limit_of_rows(open_page, turtle):
    page = open_page("-d", turtle(" ".join(f":n{n} :p :m{n % 7} ." for n in range(1100))))
    for rows in (1001, 1000, 1002, 999, 1003):
        run(page, f"SELECT * {{ ?a :p ?b }} LIMIT {rows}")
        told = "The first 1,000 rows" if rows > 1000 else f"{rows:,} rows"
        expect(page.locator("#status")).to_have_text(re.compile(f"^{told} in"))
    tab(page, "Picture")
    expect(page.locator("#picture .warning")).to_have_text(
        "Only 300 of the 1,000 edges in the first 1,000 rows of a longer result are drawn."
    )


def test_the_plan_says_which_searches_its_rounds_cover(open_page, turtle):
    ring = " ".join(f":n{n} :p :n{(n + 1) % 900}, :n{n * 7 % 900} ." for n in range(900))
    page = open_page("-d", turtle(ring))
    write(page, "SELECT * { ?a :p+ ?b }")
    tab(page, "Plan")
    expect(page.locator("#plan figcaption").first).to_have_text(
        re.compile(r"rows by round, of only \d+ of the 900 searches")
    )


def test_a_typo_in_trial_is_marked_where_it_is(open_page):
    page = open_page("-d", PEOPLE)
    for text, typo in [
        ("SELCT s, p, o FROM E", "SELCT"),
        ("t = SELECT s, p, o FROM E\nFILTR p = knows", "FILTR"),
        ("SELECT s, p, o FROM E WHERE p = knows", "WHERE"),
        ("SELECT s1, p1, o2 FROM E JION E ON o1 = s2", "JION"),
    ]:
        write(page, text)
        expect(page.locator(".marked-error")).to_have_text(typo)
        expect(page.locator("#editor .cm-variable")).to_have_count(0)


def test_an_inverse_step_points_the_way_of_its_triple(open_page, turtle):
    page = open_page("-d", turtle(":a :p :b . :c :p :b . [] :q :c ."))
    tab(page, "Picture")
    run(page, "a :/p /^p [= c] /^q")
    *named, blank = edges(page)
    assert (named, blank[:2], blank[-4:]) == ([":a → :b", ":c → :b"], "_:", "→ :c")


def test_a_picture_has_layers_and_captions_that_can_be_read(open_page, turtle):
    stem = "http://example.org/a/very/long/path/that/all/of/them/have/in/common"
    iris = [
        f"<{stem}/{a}/{stem[7:]}/{b}/and/a/long/tail/that/they/share>" for a in "xy" for b in "12"
    ]
    label = "<http://www.w3.org/2000/01/rdf-schema#label>"
    children = " ".join(f":root :has {iri} . {iri} :leads_down_to :leaf ." for iri in iris)
    page = open_page("-d", turtle(f'{children} :root {label} "The root"@en, "Die Wurzel"@de .'))
    tab(page, "Picture")
    run(page, "CONSTRUCT { ?s ?p ?o } { ?s ?p ?o FILTER(isIRI(?o)) }")
    assert len(edges(page)) == 8
    captions = page.locator("#picture .node text").all_text_contents()
    assert "The root" in captions
    assert len(set(captions)) == 6
    assert max(map(len, captions)) < min(map(len, iris)) / 2

    def boxes(selector):
        script = "all => all.map(each => each.getBoundingClientRect().toJSON())"
        return page.locator(selector).evaluate_all(script)

    def overlap(a, b):
        return all(
            a[low] < b[high] and b[low] < a[high]
            for low, high in [("left", "right"), ("top", "bottom")]
        )

    pairs = itertools.combinations(boxes("#picture rect, #picture .edge text"), 2)
    assert not any(itertools.starmap(overlap, pairs))
    assert len({round(box["left"] + box["width"] / 2) for box in boxes("#picture rect")}) == 3
    hidden_tips = """() => [...document.querySelectorAll("#picture .edge path")].filter((line) => {
        const tip = line.getPointAtLength(line.getTotalLength() - 2);
        const boxes = [...document.querySelectorAll("#picture rect")];
        return boxes.some((box) => box.isPointInFill(tip));
    }).length"""
    assert page.evaluate(hidden_tips) == 0


def test_the_picture_waits_for_a_run(open_page):
    page = open_page("-d", PEOPLE)
    # The request is held back until the tab is open.
    page.evaluate("""() => {
        const original = fetch, held = new Promise((resolve) => { window.release = resolve; });
        window.fetch = (...given) => held.then(() => original(...given));
    }""")
    run(page, "SELECT * { :Ada ?p ?x . ?x :age 28 }")
    tab(page, "Picture")
    expect(page.locator("#picture")).to_have_text("Running…")
    page.evaluate("release()")
    assert edges(page) == [":knows → :Bo"]


def test_rules_infer_triples_that_lead_to_their_proofs(open_page, turtle):
    page = open_page("-d", turtle(":a :p [ :p :c ] ."))
    press(page, "Rules")
    rules = "RULE { ?x :r ?y } WHERE { ?x :p ?y }\nRULE { ?x :r ?z } WHERE { ?x :r ?y . ?y :p ?z }"
    write(page, rules, "#rules-editor")
    run(page, "SELECT ?s ?p ?o { ?s ?p ?o FILTER(?s = :a) } ORDER BY ?p ?o")
    expect(page.locator("#table tbody tr")).to_have_count(3)
    expect(page.locator("#table .why")).to_have_count(2)
    page.locator("#table .why").last.click()
    steps = page.locator("#details .count")
    expect(steps).to_have_text(
        ["by the rule in line 2", "by the rule in line 1", "stated", "stated"]
    )

    press(page, "What they infer")
    expect(page.locator("#table .why")).to_have_count(3)
    page.reload()
    expect(page.locator("#rules-editor .CodeMirror-line")).to_have_count(2)
    press(page, "Rules")
    press(page, "Run")
    expect(page.locator("#table tbody tr")).to_have_count(1)


def test_a_click_on_a_node_shows_its_triples(open_page, turtle):
    schema = ":p <http://www.w3.org/2000/01/rdf-schema#domain> :Thing ."
    page = open_page("-d", turtle(f":a :p [ :q 7 ] . :z :r :a . {schema}"), "--entail", "rdfs")
    run(page, "SELECT ?x { ?x :p [] }")
    page.locator("#table a").click()
    details = page.locator("#details")
    expect(details.locator("h3")).to_have_text(["As subject", "As object"])
    details.locator("tr", has_text=":Thing").locator(".why").click()
    expect(details.locator(".count").first).to_contain_text("rdfs2")
    press(page, "Back")
    details.get_by_role("button", name=re.compile("^_:")).click()
    expect(details.locator("tr", has_text=":q")).to_contain_text("7")


def test_names_are_completed(open_page):
    page = open_page("-d", CUBES / "data.ttl")
    offers = page.locator(".CodeMirror-hint")
    write(page, "SELECT * { ?x a ")
    page.keyboard.type(":a")
    expect(offers).to_have_text([":Atlas", ":about"])
    write(page, "SELECT * { ?x loc")
    page.keyboard.press("Control+Space")
    expect(offers).to_have_text([":locatedIn"])
    page.keyboard.press("Enter")
    expect(lines(page)).to_have_text("SELECT * { ?x :locatedIn")
    write(page, "PREFIX rdfs")
    page.keyboard.press("Control+Space")
    expect(offers).to_have_text(["rdfs: <http://www.w3.org/2000/01/rdf-schema#>"])


def test_the_first_screen_says_what_the_data_holds(open_page):
    page = open_page("-d", PEOPLE)
    expect(page.locator("#data")).to_contain_text("The data has 19 triples, with 4 predicates")
    page.locator("#data .card", has_text="reaches").click()
    expect(page.locator("#table td").first).to_be_visible()
