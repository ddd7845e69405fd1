# The texts of the page, the workbook and the figures. {braces} are filled in by the program.
title:
  german: Unemployment forecast
  other: Forecast
  basis: Data up to {period}
  synthetic: "SYNTHETIC DATA: the numbers here are made up."
  conditional: "Conditional forecast: it assumes a given path for the total ({path})."
  implied: "For the total, that implies {implied}. Without it, the forecast would be {own}."
  implied_value: "{value} in {period}"
  and: " and "
  implausible: The forecast without the assumption gives this path hardly any chance.
  warned: "Warnings on this run: {count}. They are in the technical notes at the end."
  noscript: The charts and the map need JavaScript. The text and the other tables do not.
period:
  quarter: Q{quarter} {year}
nation:
  germany: Germany
  total: All units
  unweighted: Mean of the units
  partial: Units with data
level:
  national: Total
  found: Level {number}
  part: West and East
  directorate: Directorates
  state: States
  district: Districts
  kreise: Kreise
  unit: Units
one:
  national: Total
  part: Part of Germany
  directorate: Directorate
  state: State
  district: District
  kreise: Kreis
  unit: Unit
measure:
  count: Unemployed
  rate: Unemployment rate
  other: Value
  plain_count: Count
  plain_rate: Rate
  in_thousands: "{measure} (thousands)"
thousand: "{value} thousand"
points: "{value} points"
remark:
  synthetic: synthetic data
  adjusted: seasonally adjusted on the whole sample
  conditional: conditional on a scenario
  subgroup: "{name} only"
  thousands: counts in thousands
  thousand persons: counts in thousand persons
  unassigned: "includes {share} that are in no unit"
  exceeded: its units add up to {share} more
  unsettled: no total, as some rows may be groups
  unweighted: unweighted mean
  incomplete: "incomplete: only {present} of {whole} units"
  estimated_past: figures before {period} are estimated
  fallback: fallback, no model forecast
  fallbacks: fallback for {count} unit(s)
headline:
  count: "{value} people are expected to be unemployed in {period}."
  count_and_rate: "{value} people are expected to be unemployed in {period}, a rate of {rate}."
  rate: The unemployment rate is expected to be {value} in {period}.
  other: The forecast for {period} is {value}.
  withheld: No total is given for {period}, since some of its regions have no data.
  unsettled: No total is given for {period}, since some rows of the data may be groups of others.
  more: That is {change} more than {a_year_ago}.
  less: That is {change} less than {a_year_ago}.
  same: That is the same as {a_year_ago}.
  a_year_ago_monthly: a year earlier
  a_year_ago: a year earlier
  rises: Seasonally adjusted (our own calculation), it rises by {change} from {period}.
  falls: Seasonally adjusted (our own calculation), it falls by {change} from {period}.
  stays: Seasonally adjusted (our own calculation), it is unchanged from {period}.
  bounds: With 80 % probability, the figure for {period} will lie between {low} and {high}.
  annual: The annual average for {year} is expected to be {value}{bounds}{previous}.
  annual_given: The annual average for {year} is {value} by assumption{previous}.
  annual_bounds: " (80 %: {low} to {high})"
  annual_previous: ", after {value} in {year}"
  remark: "Note: {remark}."
column:
  region: Region
  level: Level
  id: Id
  period: Period
  year: Year
  ahead: Periods ahead
  ahead_monthly: Months ahead
  latest: "{measure}, {period}"
  forecast: Forecast
  forecast_of: "{measure}, forecast"
  annual: Annual average
  annual_of: "{measure}, annual average"
  previous_year: Year before
  year_change: Change on a year ago
  year_change_monthly: Change on a year ago
  adjusted_change: Seasonally adjusted change since {period} (own calculation)
  short_rate: Rate
  short_change: On a year ago
  range: 80 % range
  lo_80: 80 % range from
  hi_80: 80 % range to
  lo_95: 95 % range from
  hi_95: 95 % range to
  bound_of: "{measure}, {bound}"
  remark: Remark
  then: Forecast then
  now: Now
  difference: Difference
  scored: Outcomes
  published: This forecast
  coverage: Within the 80 % range
  scheme: Method
  weight: Weight
outlook:
  heading: Outlook
  chart: "{measure}, {region}: the past and the forecast"
  observed: observed
  forecast: forecast
  range_80: 80 % range
  range_95: 95 % range
  annual: Annual averages
  months: All periods as a table
regions:
  heading: Regions
  level: Level
  show: Map
  period: Period
  search: Search
  path: Selected region and those above it
  map: "Map: {what}. The table has the same numbers."
  table: Table of the regions
  link: Link to this region
  hint: Choose a region in the map or the table to see its parts.
  nothing: No region matches.
  no_value: no value
  circles: A circle's area stands for the number.
  lenders: Whose regressions it borrows from
  itself: itself
  others: all others
revision:
  heading: What has changed since the last forecast
  none: There is no earlier forecast in this folder to compare with.
  other: The last forecast was made for another area or with other settings, and cannot be compared.
  outcome: For {period}, the last forecast was {then}; the outcome is {now}.
  raised: The forecast for {period} has been raised by {change}, from {then} to {now}.
  lowered: The forecast for {period} has been lowered by {change}, from {then} to {now}.
  kept: The forecast for {period} stays at {now}.
  largest: The largest revisions for {period}, against the forecast from {cutoff}
record:
  heading: How past forecasts fared
  explained: >-
    The tables give the mean absolute error, beside that of naive forecasts, and how often the
    outcome fell within the 80 % range. Four times in five is right.
  none: No published forecast has an outcome yet.
  published: "Published forecasts, one for each period: {region}"
  backtest: >-
    The backtest makes each past forecast anew from the data up to its time ({first} to {last}).
    These forecasts were never published.
  backtest_table: "Backtest: {region}"
  by_level: "Backtest of each level ({ahead}: {horizon})"
  mean_of: "{level}, on average"
method:
  heading: How the forecast is made
  intro: >-
    A region's own past is too short to learn much from, so each region borrows from the others.
    The published forecast is that of the method “{scheme}”.
  summed: The totals are added up from the smallest regions, so all levels agree.
  rates: >-
    A rate is the number of unemployed over the labour force, which the Federal Employment Agency
    fixes anew each May. The forecast allows for that.
  national: The total also has a model of its own, which the regions follow.
  indicators: "Leading indicators used: {names}."
  indicator: "{name}, to {period}"
  revised: The backtest has their values as revised since, and so knows a little more than was known.
  no_indicators: "Not used, as they are missing, out of date or too short: {names}."
  ranges: >-
    The ranges come from past errors, and widen at once after a surprise. They cannot foresee a
    crisis.
  share: "{share} of the published forecast"
  accuracy: Mean squared error in the backtest, relative to each region's own regression
  by_horizon: "{title}; columns: {ahead}"
  accuracy_note: Below 1 is better than the region's own regression.
  technical: Technical notes
indicator:
  ifo: business expectations (ifo Institute)
  eu_sentiment: economic sentiment (European Commission)
  eu_production: industry's production expectations (European Commission)
scheme:
  individual: The region's own regression, with no help from the others.
  pooled: One regression for all regions.
  empirical_bayes: The region's own regression, drawn toward the typical region's as far as it is uncertain.
  top_units: "Unit averaging: a mean of the regions' regressions, weighted to make the expected error small."
  fixed_n: "Unit averaging, with a free weight for every region."
  stein: Unit averaging between the region itself and the mean of all.
  large_n: Unit averaging, with free weights for regions that are named beforehand.
  mean_group: The plain mean of all regions' regressions.
  aic: A mean of the regions' regressions, weighted by how well each fits.
  structural: "Level, trend and season, tracked from period to period."
  combination: A weighted mean of several methods.
  combination_holidays: A weighted mean of several methods, corrected in Germany for this year's school holidays.
  selection: Whichever of several methods has lately done best.
  no_change: "Naive: everything stays as it is."
  last_years_change: "Naive: last year's changes repeat themselves."
naive:
  no_change: No change
  last_years_change: As last year
credit:
  data: "Data: {credit}; own calculations."
  own: Own calculations.
  synthetic: "SYNTHETIC DATA: made-up numbers."
  adjusted: Series seasonally adjusted by STL on the whole sample, which looks past each cutoff.
  boundaries: "Boundaries: {credit}."
  schematic: "Schematic map: one cell around each region's centre. These are no boundaries."
  centroids: "Centres: {credit}."
  dots: "Shown as a dot: {names}."
  unofficial: These forecasts are not official statistics. Made with unitavg.
sheet:
  overview: Overview
  annual: Annual averages
  notes: Notes
  warnings: Warnings
  notices: How the data were read
  cut: The sheet is cut at Excel's limit; the CSV file is whole.
figure:
  forecast: Forecast for {period}
  schematic: "{title} (schematic)"
  year_change: Change on a year ago
  year_change_monthly: Change on a year ago
  change_since: Change since {period}
  in_unit: "{what}, {unit}"
  points: points
  errors: "{level}: forecast errors, {case}"
  mse_of: MSE of {scheme}
  error_of: "{scheme}: RMSE in % of the count"
  ratio: Ratio of their MSEs
  best: "{level}: the scheme with the lowest MSE"
  lenders: The lenders of {name} (outlined)
  own_weight: "{scheme}, {case}; own weight {share}"
  relative: Relative MSE
  relative_log: Relative MSE (log scale)
  boxes: "{level}: MSE relative to {scheme}"
  boxes_key: "Boxes: quartiles and median. Whiskers: 10th and 90th percentiles."
  top_units: The effect of the number of top units
  top_units_count: Number of top units
  top_units_mse: Mean relative MSE
  expanding: expanding window
