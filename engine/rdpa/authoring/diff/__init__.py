"""What changes between two rulesets, in their meaning and in prices."""
