"""Why two rulesets price one SCED run differently."""
