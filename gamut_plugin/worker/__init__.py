"""Serves the engine to an editor, whose own Python has no numpy. Run it as `python -m gamut_plugin.worker`."""
