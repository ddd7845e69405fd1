"""The German and English words by which headings and regions are recognised."""

import re

# All patterns apply to plain text.
PERIOD = re.compile(
    r"\b(ds|period|periode|date|datum|time|zeit|zeitraum|stichtag|\w*monat|month)\b"
)
RELEASE = re.compile(r"stand\b|release|veroeffentl|publi|erstell|update|vintage")
YEAR = re.compile(r"(berichts)?jahre?|years?")
MONTH = re.compile(r"(berichts)?monate?|months?|mon|mm?")
QUARTER = re.compile(r"(berichts)?quartale?|quarters?|qtr|q")
REGION = re.compile(
    r"\b(unit|regions?|regionen|gebiet|name|bezeichnung|district|agentur|arbeitsagentur|aa|aab|geo"
    r"|\w*bezirke?|\w*kreise?|(bundes)?land|state|county|country|area|firm)\b"
)
NOT_A_REGION = re.compile(r"rechtskreis|value unit|variable")
CODE = re.compile(r"(\b(id|key|ags|fips|schl)|code|nr|nummer|schluessel|kennziffer)$")
GENESIS_REGION = re.compile(r"DINSG|DLAND|REGBEZ|KREIS|GEMEIN|FRUEBG|GEBIET|AGENT")  # on codes
VARIABLE = re.compile(r"merkmal|variable|indi[ck]ator|measure|kennzahl")
RATE = re.compile(r"quote|prozent|percent|\brates?\b|%")
COUNT = re.compile(r"\b(anzahl|number|counts?|bestand|personen|arbeitslosen?|unemployed)\b")
UNEMPLOYMENT = re.compile(r"arbeitslos|unemploy")
NOT_THE_COUNT = re.compile(rf"unterbesch|veraenderung|{RATE.pattern}")
VALUE = re.compile(r"(obs )?values?|werte?|y")
# Headings that say nothing of the variable.
GENERIC = re.compile(rf"{VALUE.pattern}|{YEAR.pattern}|(berichts)?monate?|months?|monatszahlen")
TOTAL = re.compile(r"^(total|insgesamt|gesamt|zusammen|all|alle|ensemble|totale?|totaal)\b")
SEX = re.compile(r"maenn(er|lich)|frauen|weiblich|(wo)?men|(fe)?males?")
COVER_SHEET = re.compile(r"inhalt|content|impressum|deckblatt|cover|hinweis|info|notes|glossar")
ONLY_VALUE = re.compile(rf"^({VALUE.pattern})$")
SUMMARY = re.compile(
    r"\b(total|sum|summe|gesamt\w*|insgesamt|mean|average|mittel\w*|\w*durchschnitt|jd|"
    r"veraenderung|change|differenz)\b"
)
NOTE = re.compile(r"(stand|datenstand|quelle|source|erstell\w+|created|generated|exported)\b")

# A part of the unemployed, or a wider group: never taken for the unemployed themselves.
OTHER_GROUP = re.compile(
    r"sgb|unterbesch|jugend|youth|maenner|frauen|auslaend|langzeit|veraenderung|\bchange\b"
)
COUNT_TITLE = re.compile(r"\b(anzahl|in 1 ?000|in tausend|in thousands)\b")

# Among several variables, the first pattern that matches picks one.
PREFERRED = {
    "rate": (
        re.compile(r"arbeitslosenquote.* aller? zivile|unemployment as percent"),
        re.compile(r"arbeitslosenquote|unemployment rate|^(alo ?)?quote\b|^rate\b"),
    ),
    "count": (
        re.compile(
            r"^(bestand( an)? )?arbeitslosen?( insgesamt| bestand)?( anzahl)?$"
            r"|^(registered )?unemployed( number)?$|^(count|anzahl|bestand)$"
        ),
    ),
}
