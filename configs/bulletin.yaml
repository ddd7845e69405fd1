# The bulletin of `germany` on SYNTHETIC Kreise, which the package makes from a fixed seed. Runs offline.
extends: germany

panel:
  data: synthetic
  start: null

report:
  boundaries: null  # a schematic map
