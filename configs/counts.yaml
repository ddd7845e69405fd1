# The districts' counts for the present day, from what `unitavg fetch ba` stores.
extends: monthly

panel:
  data: ${UNITAVG_DATA_DIR}/ba/history.csv
  measure: count    # modelled in logs; forecasts come back as counts
  max_age_days: 45  # with older data, exit with status 3 and publish nothing
