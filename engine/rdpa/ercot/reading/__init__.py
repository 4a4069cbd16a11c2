"""What holds for all of ERCOT's reports: timestamps, postings, corrections, and one day's share of them."""
