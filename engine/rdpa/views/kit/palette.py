"""The colours of charts and workbooks."""

# They stay distinct under common kinds of colour blindness.
PALETTE = ("#1f5f9e", "#d55e00", "#00876c", "#a4508b", "#b58900", "#56a3d9", "#6b4c2a", "#444b54")
SHADES = ("#e6b800", "#8e6fd0", "#2fa8a0", "#e0709a")  # drawn pale, behind the lines
INK, MUTED, RULE = "#1c2530", "#5b6673", "#dde2e8"
