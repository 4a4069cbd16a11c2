"""The fast path: an exact solution by merit order, or by refining a linear program in HiGHS."""
