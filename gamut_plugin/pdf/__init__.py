"""All reading and writing of PDF. pikepdf is imported only where it is used, because it slows every start."""
