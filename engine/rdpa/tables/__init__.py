"""Any file, archive or data frame, read into typed rows. The caller says which kinds of table there are."""
