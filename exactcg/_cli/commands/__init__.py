"""Each module here is a subcommand: `SUMMARY`, `EXAMPLES`, `add_arguments` and `run`."""
