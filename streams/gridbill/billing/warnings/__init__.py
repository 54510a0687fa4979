"""What a running month tells its customer."""
