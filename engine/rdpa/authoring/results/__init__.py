"""What `rdpa.check`, `rdpa.test`, `rdpa.diff` and `rdpa.review` return."""
