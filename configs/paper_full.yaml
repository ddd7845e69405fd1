# The paper's district study on its own span, rebuilt from the BA's workbooks of the Kreise.
# `unitavg fetch workbooks` downloads them.
extends: paper

panel:
  data:
    - ${UNITAVG_DATA_DIR}/kreis_counts.xlsx
    - ${UNITAVG_DATA_DIR}/kreis_rates.xlsx
  register: districts  # 147, and Berlin as one
  measure: rate
  decimals: 1          # as the BA publishes rates
  start: 2007-05
  end: 2024-02
