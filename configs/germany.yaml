# The forecast to publish: counts and rates for every Kreis, district, state and directorate, and
# for Germany. `unitavg fetch workbooks` and `unitavg fetch ba --level kreise` bring the data.
extends: monthly

panel:
  data:  # whichever of these are there
    - ${UNITAVG_DATA_DIR}/kreis_counts.xlsx
    - ${UNITAVG_DATA_DIR}/kreis_rates.xlsx
    - ${UNITAVG_DATA_DIR}/ba/kreise.csv
  register: kreise  # or districts, or states: the Kreise are then summed first
  measure: count    # what fills `forecast` and its bounds; or rate
  start: 2007-05    # definitions changed in 2005, and some Kreise have no rates before this

archive: published  # keep the recommended and the naive forecasts only

report:
  language: en    # or de
  region: null    # a state, directorate or district that the bulletin is about
  backtest: none  # or parquet, or csv: over a gigabyte
  workbook: bulletin  # the sheets for readers only
  lenders: 10
