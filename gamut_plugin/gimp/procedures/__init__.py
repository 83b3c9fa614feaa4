"""The procedures that GIMP calls, and how they read and change an image."""
