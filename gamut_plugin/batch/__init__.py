"""Maps files to files: one, or thousands on any executor."""
