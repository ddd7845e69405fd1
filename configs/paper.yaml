# The district study of Brownlees and Morozov, on the public rates for 2011 to 2019.
# `unitavg fetch study` downloads them. Paths are relative to this file.
panel:
  data: ${UNITAVG_DATA_DIR}/district_rates.csv
  # The paper's data are seasonally adjusted. STL sees the whole sample, also after each cutoff.
  seasonal_adjustment: stl

# Next month's rate on this month's: the district's own, its directorate's and Germany's.
model:
  - constant
  - lag: own
  - lag: directorate
  - lag: national

windows: [40, 60, 80]  # regression rows in each rolling window
horizons: [1]          # months ahead
schemes: [individual, fixed_n, stein, top_units, mean_group, aic]
