"""What the reports share in building a case: the day's rows, a run's parts, resources and services."""
