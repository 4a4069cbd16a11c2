from support.tools import import_tool

timeline = import_tool("timeline")


def test_the_page_is_current():
    assert timeline.PAGE.read_text(encoding="utf-8") == timeline.page_text(), "Run python tools/timeline.py"


def test_it_has_revisions_and_dated_values_in_order():
    page = timeline.page_text()
    rows = (
        "| 2015-06-25 | `nprr626`",
        "| 2018-07-01 | `before-nprr768`",
        "| 2021-03-04 | `voll` goes",
        "`nprr826`",
    )
    places = [page.index(row) for row in rows]
    assert places == sorted(places)
