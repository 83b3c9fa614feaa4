"""Says what a job will lose in print, and what a print shop would object to.

`checking` measures the `facts` of each page, applies the rules to them, and gives a `report`.
"""
