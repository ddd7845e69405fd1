# Forecasts to publish, 1 to 18 months ahead, from counts or rates that are not seasonally adjusted.
panel:
  data: ${UNITAVG_DATA_DIR}/district_rates.csv

outcome:
  change: true          # forecast the change from the latest value
  shock_limit: 3        # the model sees no surprise larger than 3 times the usual
  through_counts: true  # where German data have both, model the counts and derive the rates

model:
  # What these months brought in earlier years, recent years counting most.
  - seasonal_mean: own
  - seasonal_mean: {of: own, factors: 2}  # the same, smoothed across regions
  - seasonal_mean: directorate
  - seasonal_mean: neighbours
  # How far the latest changes ran above or below that.
  - surprise: own
  - surprise: {of: own, span: 3}
  - surprise: {of: own, span: 12}
  - surprise: average

windows: [expanding]
minimum_window: 18
horizons: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18]

schemes:
  # Three ways for a region's regression to borrow from the others.
  - pooled
  - empirical_bayes
  - top_units: {variance_multiplier: T}  # unit averaging
  # Level, drift and season by a Kalman filter, in place of the regression.
  - structural
  - combination:
      label: recommended
      of: [pooled, empirical_bayes, top_units, structural]
      weights: [2, 2, 2, 9]  # 40 % for the regressions
      holidays: true         # in Germany, allow for this year's school holidays
  - no_change
  - last_years_change

archive: true  # keep each month's forecast, and score it when the outcome arrives
