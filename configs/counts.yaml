# The monthly forecast for the present day, from the counts that `unitavg fetch ba` stores.
extends: monthly

panel:
  data: ${UNITAVG_DATA_DIR}/ba/history.csv
  measure: count         # modelled in logs; forecasts come back as counts
  unknown_regions: skip  # districts merged since 2023 are left out, with a warning
  max_age_days: 45       # with older data, exit with status 3 and publish nothing
