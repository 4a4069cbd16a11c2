"""What users see: a folder for each subject, over one `kit` that writes the formats."""
