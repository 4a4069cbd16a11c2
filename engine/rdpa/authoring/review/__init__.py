"""What `rdpa review` says of a revision, before any of it is laid out."""
