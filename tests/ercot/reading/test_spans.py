"""When a portfolio's rows start and end, in each layout and across the changes of the clock."""

import pytest

from support.portfolios import DAY, refusal, rows_of, seconds

LONG, SHORT = "2026-11-01", "2026-03-08"
DAYS = (SHORT, DAY, LONG)
ERCOTS = "DeliveryDate,DeliveryHour,DeliveryInterval,DSTFlag"


def table(header, *rows):
    return "".join([f"{header},load_mwh\n", *(f"{row},1\n" for row in rows)])


def minutes(folder, day, text):
    """Each row's start and end, in minutes since the day began."""
    began = seconds(f"{day}T00:00{'-06:00' if day == SHORT else '-05:00'}")
    rows = rows_of(folder, text, days=DAYS).select("start", "end").rows()
    return [((start - began) / 60, (end - began) / 60) for start, end in rows]


@pytest.mark.parametrize(
    ("header", "row", "span"),
    [
        ("start,end", f"{DAY} 19:07,{DAY} 19:20", (1147, 1160)),
        ("Start Time,End Time", "8/12/2026 7:00 PM,8/12/2026 24:00", (1140, 1440)),
        ("start_utc,end_utc", "2026-08-13 00:00,2026-08-13 01:00", (1140, 1200)),
        ("start,end", f"{DAY}T20:00-04:00,2026-08-13T01:00Z", (1140, 1200)),
        ("interval_start", f"{DAY} 19:15", (1155, 1170)),
        ("Interval Start,Interval End", f"{DAY} 19:00,{DAY} 19:05", (1140, 1145)),
        ("interval_start_local,interval_start_utc", f"{DAY} 19:00,2026-08-13 00:00", (1140, 1155)),
        (ERCOTS, "08/12/2026,20,2,N", (1155, 1170)),
        ("delivery_date,hour_ending,interval,repeated_hour_flag", f"{DAY},24,4,false", (1425, 1440)),
        ("Delivery Date,Hour Ending", "08/12/2026,20:00", (1140, 1200)),
        (ERCOTS, "08/12/2026,20.0,2.0,0.0", (1155, 1170)),
        ("date", DAY, (0, 1440)),
    ],
)
def test_each_layout(tmp_path, header, row, span):
    assert minutes(tmp_path, DAY, table(header, row)) == [span]


@pytest.mark.parametrize(
    ("day", "text", "spans"),
    [
        (LONG, table("date", LONG), [(0, 1500)]),
        (SHORT, table("date", SHORT), [(0, 1380)]),
        (LONG, table("start,end", f"{LONG},2026-11-02"), [(0, 1500)]),
        (SHORT, table(ERCOTS, f"{SHORT},2,4,N", f"{SHORT},4,1,N"), [(105, 120), (120, 135)]),
        (
            LONG,
            table(ERCOTS, f"{LONG},2,4,N", f"{LONG},2,1,Y", f"{LONG},3,1,N"),
            [(105, 120), (120, 135), (180, 195)],
        ),
        (LONG, table(ERCOTS, f"{LONG},2,,", f"{LONG},2,,Y"), [(60, 120), (120, 180)]),
        (LONG, table("date,hour_ending", f"{LONG},2", f"{LONG},25"), [(60, 120), (120, 180)]),
        (LONG, table("interval_start", f"{LONG}T01:00-05:00", f"{LONG}T01:00-06:00"), [(60, 75), (120, 135)]),
        (
            LONG,
            table(
                "start,end,DSTFlag",
                f"{LONG} 00:45,{LONG} 01:00,N",
                f"{LONG} 01:45,{LONG} 01:00,N",
                f"{LONG} 01:00,{LONG} 01:15,Y",
            ),
            [(45, 60), (105, 120), (120, 135)],
        ),
        (
            LONG,
            table("start,end,DSTFlag", f"{LONG} 01:00,{LONG} 02:00,N", f"{LONG} 01:00,{LONG} 02:00,Y"),
            [(60, 120), (120, 180)],
        ),
        (LONG, table("start,end,DSTFlag", f"{LONG} 01:00,{LONG} 02:00,N"), [(60, 180)]),
    ],
)
def test_the_days_on_which_the_clocks_change(tmp_path, day, text, spans):
    assert minutes(tmp_path, day, text) == spans


@pytest.mark.parametrize(
    "text",
    [
        table("start,end", f"{LONG} 01:00,{LONG} 03:00"),
        table("start,end", f"{LONG} 00:00,{LONG} 01:30"),
        table("interval_start", f"{LONG} 01:45"),
        table("DeliveryDate,HourEnding", f"{LONG},02:00"),
        table(ERCOTS, f"{LONG},2,1,"),
    ],
)
def test_the_repeated_hour_needs_its_flag(tmp_path, text):
    said = refusal(tmp_path, text)
    assert said.startswith(f"p.csv:2: {LONG} 01:") and "repeated hour" in said and "Y for the second" in said


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (table("start", f"{DAY} 19:00"), "Add the column `end`. Or, if each row is 15 minutes long"),
        (table("qse", "A"), "it has no column 'start'"),
        (table("start,end", f"{DAY} 19:00,"), "p.csv:2: This row has no `end`"),
        (table("start,end", ","), "p.csv:2: This row has no `start`"),
        (table("start,end", f"{DAY} 19:00,{DAY} 18:00"), "p.csv:2: This row ends before it starts"),
        (table("start,end", f"{DAY},{DAY}"), "For the whole day, end it on 2026-08-13"),
        (table("interval_start", f"{DAY} 19:00", "Total"), "p.csv:3: 'Total' is not a date or a time"),
        (table("interval_start", f"{SHORT} 02:15"), "p.csv:2: 2026-03-08 02:15:00 never happened"),
        (table(ERCOTS, f"{SHORT},3,1,N"), "never happened"),
        (table(ERCOTS, f"{DAY},25,1,N"), "has no hour ending 25"),
        (table(ERCOTS, f"{DAY},2,5,N"), "'5' is not a 15-minute interval"),
        (table(ERCOTS, f"{DAY},2,1,maybe"), "p.csv:2: 'maybe' is neither true nor false"),
        (
            table(ERCOTS, f"{LONG},1,1,Y", f"{LONG},2,1,Y"),
            "p.csv:2: `DSTFlag` marks this row as in the repeated",
        ),
        (table("date,interval", f"{DAY},3"), "an interval but no hour ending"),
        (table("date", f"{DAY} 00:00", f"{DAY} 00:15"), "p.csv:3: This row's `date` has a time of day"),
    ],
)
def test_a_time_that_is_unclear_is_refused(tmp_path, text, words):
    assert words in refusal(tmp_path, text)
