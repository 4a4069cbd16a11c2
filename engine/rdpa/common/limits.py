"""The most that rdpa reads. Each is far above real input, and stops a damaged file from exhausting memory."""

DOCUMENT_BYTES = 32 << 20
YAML_DEPTH = 40
YAML_VALUES = 3_000_000  # with every alias written out
FORMULA_LENGTH = 4_000
FORMULA_DEPTH = 50
