# Forecasts to publish, 1 to 12 months ahead, from rates that are not seasonally adjusted.
panel:
  data: ${UNITAVG_DATA_DIR}/district_rates.csv

outcome:
  change: true    # forecast the change from the latest value
  shock_limit: 3  # the model sees no surprise larger than 3 times the usual

model:
  # What these months brought in earlier years, recent years counting most.
  - seasonal_mean: own
  - seasonal_mean: {of: own, factors: 2}  # the same, smoothed across districts
  - seasonal_mean: directorate
  - seasonal_mean: neighbours
  # How far the latest changes ran above or below that.
  - surprise: own
  - surprise: {of: own, span: 3}
  - surprise: {of: own, span: 12}
  - surprise: average

windows: [expanding]
minimum_window: 18
horizons: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]

schemes:
  - pooled
  - empirical_bayes
  - top_units: {variance_multiplier: T}
  - combination: {of: [pooled, empirical_bayes, top_units], label: recommended}
  - no_change
  - last_years_change

archive: true  # keep each month's forecast, and score it when the outcome arrives
