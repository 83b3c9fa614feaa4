"""Looking before printing: the soft proof, the gamut warning, the check and the comparison page."""
