# Forecasts to publish, 1 to 18 months ahead, from counts or rates that are not seasonally adjusted.
panel:
  data: ${UNITAVG_DATA_DIR}/district_rates.csv

outcome:
  change: true          # forecast the change from the latest value
  shock_limit: 3        # the model sees no surprise larger than 3 times the usual
  through_counts: true  # where the data have both, model the counts and derive the rates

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
  - top_units: {variance_multiplier: T, candidates: 24}  # unit averaging
  # Level, drift and season by a Kalman filter, in place of the regression.
  - structural
  - combination:
      label: recommended
      of: [pooled, empirical_bayes, top_units, structural]
      # By months ahead: `structural` starts with 40 % next month, and 70 % from a year on.
      weights: {1: [1, 1, 1, 2], 12: [1, 1, 1, 7]}
      earned: true      # then the members that have done better get more
      covariates: true  # correct by the covariates that have no term
      national: true    # follow the model of the total, with its indicators
      holidays: true    # in Germany, allow for this year's school holidays
  - no_change
  - last_years_change

archive: true  # keep each month's forecast, and score it when the outcome arrives
