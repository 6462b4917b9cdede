"""A module for each of the command's verbs, and what `run` and `check` share."""
