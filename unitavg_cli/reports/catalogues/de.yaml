# Die Texte der Seite, der Arbeitsmappe und der Abbildungen. {Klammern} füllt das Programm.
title:
  german: Prognose der Arbeitslosigkeit
  other: Prognose
  basis: Datenstand {period}
  synthetic: "SYNTHETISCHE DATEN: Alle Zahlen hier sind erfunden."
  conditional: "Bedingte Prognose: Sie unterstellt einen vorgegebenen Verlauf des Gesamtwerts ({path})."
  implied: "Für den Gesamtwert folgt daraus: {implied}. Ohne die Vorgabe lautete die Prognose {own}."
  implied_value: "{value} für {period}"
  and: " und "
  implausible: Gemessen an der Prognose ohne Vorgabe ist dieser Verlauf sehr unwahrscheinlich.
  warned: "Warnhinweise zu dieser Berechnung: {count}. Sie stehen am Ende unter den technischen Hinweisen."
  noscript: Diagramme und Karte brauchen JavaScript, der Text und die übrigen Tabellen nicht.
period:
  quarter: "{quarter}. Quartal {year}"
nation:
  germany: Deutschland
  total: Alle Einheiten
  unweighted: Mittel der Einheiten
  partial: Einheiten mit Daten
level:
  national: Insgesamt
  found: Ebene {number}
  part: West und Ost
  directorate: Regionaldirektionen
  state: Länder
  district: Agenturbezirke
  kreise: Kreise
  unit: Einheiten
one:
  national: Insgesamt
  part: Landesteil
  directorate: Regionaldirektion
  state: Land
  district: Agenturbezirk
  kreise: Kreis
  unit: Einheit
measure:
  count: Arbeitslose
  rate: Arbeitslosenquote
  other: Wert
  plain_count: Anzahl
  plain_rate: Quote
  in_thousands: "{measure} (in Tausend)"
thousand: "{value} Tsd."
points: "{value} Prozentpunkte"
remark:
  synthetic: synthetische Daten
  adjusted: über den gesamten Zeitraum saisonbereinigt
  conditional: bedingt auf ein Szenario
  subgroup: nur {name}
  thousands: Anzahlen in Tausend
  thousand persons: Anzahlen in Tausend Personen
  unassigned: "einschließlich {share} ohne Zuordnung"
  exceeded: die Einheiten ergeben zusammen {share} mehr
  unsettled: kein Gesamtwert, da einige Zeilen Summen sein können
  unweighted: ungewichtetes Mittel
  incomplete: "unvollständig: nur {present} von {whole} Einheiten"
  estimated_past: Werte vor {period} geschätzt
  fallback: Ersatzwert, keine Modellprognose
  fallbacks: Ersatzwert für {count} Einheit(en)
headline:
  count: Für {period} werden {value} Arbeitslose erwartet.
  count_and_rate: Für {period} werden {value} Arbeitslose erwartet, bei einer Arbeitslosenquote von {rate}.
  rate: Für {period} wird eine Arbeitslosenquote von {value} erwartet.
  other: Die Prognose für {period} beträgt {value}.
  withheld: Für {period} wird kein Gesamtwert ausgewiesen, weil für einige Regionen Daten fehlen.
  unsettled: Für {period} wird kein Gesamtwert ausgewiesen, weil einige Zeilen der Daten andere zusammenfassen könnten.
  more: Das sind {change} mehr als {a_year_ago}.
  less: Das sind {change} weniger als {a_year_ago}.
  same: Das ist ebenso viel wie {a_year_ago}.
  a_year_ago_monthly: im Vorjahresmonat
  a_year_ago: ein Jahr zuvor
  rises: Der Wert steigt saisonbereinigt (eigene Berechnung) gegenüber {period} um {change}.
  falls: Der Wert sinkt saisonbereinigt (eigene Berechnung) gegenüber {period} um {change}.
  stays: Der Wert bleibt saisonbereinigt (eigene Berechnung) gegenüber {period} unverändert.
  bounds: Mit 80 % Wahrscheinlichkeit liegt der Wert für {period} zwischen {low} und {high}.
  annual: Der Jahresdurchschnitt {year} wird bei {value} erwartet{bounds}{previous}.
  annual_given: Der Jahresdurchschnitt {year} ist mit {value} vorgegeben{previous}.
  annual_bounds: " (80 %: {low} bis {high})"
  annual_previous: ", nach {value} im Jahr {year}"
  remark: "Hinweis: {remark}."
column:
  region: Region
  level: Ebene
  id: Schlüssel
  period: Zeitraum
  year: Jahr
  ahead: Perioden voraus
  ahead_monthly: Monate voraus
  latest: "{measure}, {period}"
  forecast: Prognose
  forecast_of: "{measure}, Prognose"
  annual: Jahresdurchschnitt
  annual_of: "{measure}, Jahresdurchschnitt"
  previous_year: Vorjahr
  year_change: Veränderung zum Vorjahr
  year_change_monthly: Veränderung zum Vorjahresmonat
  adjusted_change: Veränderung seit {period}, saisonbereinigt (eigene Berechnung)
  short_rate: Quote
  short_change: Gegenüber Vorjahr
  range: 80-%-Bereich
  lo_80: 80-%-Bereich von
  hi_80: 80-%-Bereich bis
  lo_95: 95-%-Bereich von
  hi_95: 95-%-Bereich bis
  bound_of: "{measure}, {bound}"
  remark: Hinweis
  then: Prognose damals
  now: Jetzt
  difference: Differenz
  scored: Ist-Werte
  published: Diese Prognose
  coverage: Im 80‑%‑Bereich
  scheme: Verfahren
  weight: Gewicht
outlook:
  heading: Ausblick
  chart: "{measure}, {region}: Verlauf und Prognose"
  observed: Ist-Werte
  forecast: Prognose
  range_80: 80-%-Bereich
  range_95: 95-%-Bereich
  annual: Jahresdurchschnitte
  months: Alle Zeiträume als Tabelle
regions:
  heading: Regionen
  level: Ebene
  show: Karte
  period: Zeitraum
  search: Suche
  path: Gewählte Region und übergeordnete Regionen
  map: "Karte: {what}. Die Tabelle enthält dieselben Zahlen."
  table: Tabelle der Regionen
  link: Link zu dieser Region
  hint: Wählen Sie eine Region in der Karte oder der Tabelle, um ihre Teile zu sehen.
  nothing: Keine Region passt zur Suche.
  no_value: kein Wert
  circles: Die Fläche der Punkte steht für die Anzahl.
  lenders: Wessen Regressionen einfließen
  itself: eigene
  others: alle übrigen
revision:
  heading: Was sich seit der letzten Prognose geändert hat
  none: In diesem Ordner liegt keine frühere Prognose zum Vergleich.
  other: Die letzte Prognose bezog sich auf einen anderen Gebietsstand oder ein anderes Verfahren und ist nicht vergleichbar.
  outcome: Für {period} lag die letzte Prognose bei {then}; der Ist-Wert beträgt {now}.
  raised: Die Prognose für {period} wurde um {change} angehoben, von {then} auf {now}.
  lowered: Die Prognose für {period} wurde um {change} gesenkt, von {then} auf {now}.
  kept: Die Prognose für {period} bleibt bei {now}.
  largest: Die größten Änderungen für {period} gegenüber der Prognose mit Datenstand {cutoff}
record:
  heading: Wie gut frühere Prognosen waren
  explained: >-
    Die Tabellen zeigen den mittleren absoluten Fehler neben dem naiver Prognosen und wie oft der
    Ist-Wert im 80-%-Bereich lag. Vier von fünf Malen sollten es sein.
  none: Für keine veröffentlichte Prognose liegt bisher ein Ist-Wert vor.
  published: "Veröffentlichte Prognosen, eine je Datenstand: {region}"
  backtest: >-
    Die Rückrechnung erstellt jede frühere Prognose neu aus den Daten bis zu ihrem Zeitpunkt
    ({first} bis {last}). Diese Prognosen wurden nie veröffentlicht.
  backtest_table: "Rückrechnung: {region}"
  by_level: "Rückrechnung je Ebene ({ahead}: {horizon})"
  mean_of: "{level}, im Mittel"
method:
  heading: Wie die Prognose entsteht
  intro: >-
    Die Vergangenheit einer einzelnen Region ist zu kurz, um viel aus ihr zu lernen. Deshalb nutzt
    jede Region auch die Erfahrung der anderen. Veröffentlicht wird das Verfahren „{scheme}“.
  summed: Die Gesamtwerte werden aus den kleinsten Regionen gebildet; alle Ebenen passen also zusammen.
  rates: >-
    Die Quote bezieht die Arbeitslosen auf alle zivilen Erwerbspersonen. Die Bundesagentur für
    Arbeit legt diese Bezugsgröße jeden Mai neu fest; die Prognose berücksichtigt das.
  national: Für den Gesamtwert gibt es zusätzlich ein eigenes Modell, dem die Regionen folgen.
  indicators: "Verwendete Frühindikatoren: {names}."
  indicator: "{name}, bis {period}"
  revised: Die Rückrechnung nutzt ihre inzwischen revidierten Werte und weiß daher etwas mehr, als damals bekannt war.
  no_indicators: "Nicht verwendet, weil sie fehlen, veraltet oder zu kurz sind: {names}."
  ranges: >-
    Die Bereiche beruhen auf den Fehlern früherer Prognosen und werden nach einer Überraschung
    sofort breiter. Eine Krise können sie nicht vorhersehen.
  share: "{share} der veröffentlichten Prognose"
  accuracy: Mittlerer quadratischer Fehler in der Rückrechnung, relativ zur eigenen Regression jeder Region
  by_horizon: "{title}; Spalten: {ahead}"
  accuracy_note: Werte unter 1 sind besser als die eigene Regression.
  technical: Technische Hinweise (auf Englisch)
indicator:
  ifo: Geschäftserwartungen (ifo Institut)
  eu_sentiment: Indikator der wirtschaftlichen Einschätzung (Europäische Kommission)
  eu_production: Produktionserwartungen der Industrie (Europäische Kommission)
scheme:
  individual: Die eigene Regression der Region, ohne Hilfe der anderen.
  pooled: Eine gemeinsame Regression für alle Regionen.
  empirical_bayes: Die eigene Regression, umso stärker an die typische Region angenähert, je unsicherer sie ist.
  top_units: "Unit Averaging: ein Mittel der Regressionen aller Regionen, so gewichtet, dass der erwartete Fehler klein wird."
  fixed_n: Unit Averaging mit einem freien Gewicht für jede Region.
  stein: Unit Averaging zwischen der Region selbst und dem Mittel aller.
  large_n: Unit Averaging mit freien Gewichten für vorab benannte Regionen.
  mean_group: Das einfache Mittel der Regressionen aller Regionen.
  aic: Ein Mittel der Regressionen, gewichtet nach ihrer Anpassung.
  structural: Niveau, Trend und Saison, laufend fortgeschrieben.
  combination: Ein gewichtetes Mittel mehrerer Verfahren.
  combination_holidays: Ein gewichtetes Mittel mehrerer Verfahren, in Deutschland um die Lage der Sommerferien korrigiert.
  selection: Dasjenige von mehreren Verfahren, das zuletzt am besten war.
  no_change: "Naiv: Alles bleibt, wie es ist."
  last_years_change: "Naiv: Die Veränderungen des Vorjahres wiederholen sich."
naive:
  no_change: Keine Änderung
  last_years_change: Wie im Vorjahr
credit:
  data: "Daten: {credit}; eigene Berechnungen."
  own: Eigene Berechnungen.
  synthetic: "SYNTHETISCHE DATEN: erfundene Zahlen."
  adjusted: Die Reihen sind mit STL über den gesamten Zeitraum saisonbereinigt, also auch mit späteren Werten.
  boundaries: "Grenzen: {credit}."
  schematic: "Schematische Karte: eine Zelle um den Mittelpunkt jeder Region. Dies sind keine Grenzen."
  centroids: "Mittelpunkte: {credit}."
  dots: "Als Punkt dargestellt: {names}."
  unofficial: Diese Prognosen sind keine amtliche Statistik. Erstellt mit unitavg.
sheet:
  overview: Überblick
  annual: Jahresdurchschnitte
  notes: Hinweise
  warnings: Warnhinweise (auf Englisch)
  notices: Wie die Daten gelesen wurden (auf Englisch)
  cut: Das Blatt endet an der Zeilengrenze von Excel; die CSV-Datei ist vollständig.
figure:
  forecast: Prognose für {period}
  schematic: "{title} (schematisch)"
  year_change: Veränderung zum Vorjahr
  year_change_monthly: Veränderung zum Vorjahresmonat
  change_since: Veränderung seit {period}
  in_unit: "{what} in {unit}"
  points: Prozentpunkten
  errors: "{level}: Prognosefehler, {case}"
  mse_of: MSE von {scheme}
  error_of: "{scheme}: RMSE in % der Anzahl"
  ratio: Verhältnis ihrer MSE
  best: "{level}: das Verfahren mit dem kleinsten MSE"
  lenders: Wessen Regressionen {name} (umrandet) nutzt
  own_weight: "{scheme}, {case}; eigenes Gewicht {share}"
  relative: Relativer MSE
  relative_log: Relativer MSE (logarithmisch)
  boxes: "{level}: MSE relativ zu {scheme}"
  boxes_key: "Kästen: Quartile und Median. Antennen: 10. und 90. Perzentil."
  top_units: Der Einfluss der Zahl frei gewichteter Einheiten
  top_units_count: Zahl frei gewichteter Einheiten
  top_units_mse: Mittlerer relativer MSE
  expanding: wachsendes Fenster
