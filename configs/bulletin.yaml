# The bulletin of `germany` on SYNTHETIC Kreise, which the package makes from a fixed seed. Runs offline.
extends: germany

panel:
  data: synthetic
  start: null

national:
  indicators: {}  # real surveys say nothing of made-up numbers

report:
  boundaries: null  # a schematic map
