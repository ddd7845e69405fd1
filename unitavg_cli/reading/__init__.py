"""From files as people have them to observations.

files → grid → table (by its layout) → selection → numbers → regions → merge
"""
