"""Limits on input. Each is far above real input, and stops a damaged file from exhausting memory."""

DOCUMENT_BYTES = 32 << 20
YAML_DEPTH = 40
YAML_VALUES = 3_000_000  # with every alias written out
FORMULA_LENGTH = 4_000
FORMULA_DEPTH = 50
SPEC_LENGTH = 10_000
SPEC_TERMS = 100

RESOURCES = 20_000
DEPLOYMENTS = 10_000
CONSTRAINTS = 1_000
CURVE_POINTS = 100_000  # a real demand curve has over 6,500
OFFER_BLOCKS = 1_000  # for each resource
SERVICES = 100
MAGNITUDE = 1e9  # the largest number in a case; beyond it, a solver is not accurate to the cent
SHIFT_FACTOR = 10  # real ones are within 1, so a larger one was written in percent
ARCHIVE_DEPTH = 5
ARCHIVE_MEMBERS = 2_000_000
ARCHIVE_EXPANSION = 500  # ERCOT's own files shrink about 10 to 60 times
HELD_BYTES = 1 << 30  # for what must be held in memory: a workbook, an inner zip, UTF-16 text
LINE_BYTES = 1 << 20

SWEEP_POINTS = 2_000
SERIES_RUNS = 3_000  # in an example: ten days of runs 5 minutes apart, or a month of them 15 apart
