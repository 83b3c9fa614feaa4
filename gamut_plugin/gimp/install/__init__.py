"""Installs the plug-in, and finds what would keep it from working."""
