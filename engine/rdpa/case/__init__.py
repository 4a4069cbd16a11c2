"""The inputs of one SCED run: the case model, its loader and its writer."""
