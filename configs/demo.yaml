# The paper's study on SYNTHETIC rates, which the package makes from a fixed seed. Runs offline.
extends: paper

panel:
  data: synthetic  # put your own file here
  seasonal_adjustment: none
