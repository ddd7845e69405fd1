# The forecast to publish: counts and rates for every Kreis, district, state and directorate, and
# for Germany. `unitavg update` downloads the data, and runs it.
extends: monthly

panel:
  data:  # whichever of these are there
    - ${UNITAVG_DATA_DIR}/kreis_counts.xlsx
    - ${UNITAVG_DATA_DIR}/kreis_rates.xlsx
    - ${UNITAVG_DATA_DIR}/ba/issues      # the BA's monthly issues, under any name
    - ${UNITAVG_DATA_DIR}/ba/kreise.csv  # the API's rounded figures, where there are no exact ones
  register: kreise  # or districts, or states: the Kreise are then summed first
  measure: count    # what fills `forecast` and its bounds; or rate
  start: 2007-05    # definitions changed in 2005, and some Kreise have no rates before this

national:
  start: 1998-01  # Germany's own count reaches further back than the Kreise's rates
  indicators:     # whichever of these are there and current
    ifo:
      data: ${UNITAVG_DATA_DIR}/indicators/ifo.xlsx
    eu_sentiment:
      data: ${UNITAVG_DATA_DIR}/indicators/eu_sentiment.json
    eu_production:
      data: ${UNITAVG_DATA_DIR}/indicators/eu_production.json

archive: published  # keep the recommended and the naive forecasts only

report:
  language: en    # or de
  region: null    # a state, district or other region that the bulletin is about
  backtest: none  # or parquet, or csv: over a gigabyte
  workbook: bulletin  # the sheets for readers only
  lenders: 10
