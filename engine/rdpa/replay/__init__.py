"""Many SCED runs: workers, storage, settlement and scoring."""
