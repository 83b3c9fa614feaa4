"""Says what a job will lose in print, and what a print shop would object to."""
