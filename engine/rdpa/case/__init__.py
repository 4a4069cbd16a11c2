"""One SCED run's inputs: the model, its loader and its writer."""
