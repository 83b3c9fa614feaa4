"""Converts the pages of anyone's PDF for a printer. It joins `pdf/flattening/` to the pipeline that pictures take."""
