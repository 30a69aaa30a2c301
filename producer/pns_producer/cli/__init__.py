"""The `pns` command: one module for each subcommand."""
