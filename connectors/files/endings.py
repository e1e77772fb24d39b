"""The endings by which a file's name says what the file holds."""

WORKBOOKS = (".xlsx", ".xlsm")
UNREAD_SPREADSHEETS = (".xls", ".xlsb", ".ods", ".numbers")
"""The admin is asked to save these in another format."""
TABLES = (".csv", ".tsv", ".tab", ".txt", ".gz", *WORKBOOKS, *UNREAD_SPREADSHEETS)
DATA = (*TABLES, ".vcf", ".vcard", ".graphml", ".graphmlz", ".gml", ".gexf", ".xml")
SELDOM_DATA = (".txt", ".xml")
"""Such a file may as well be a note, or a program's settings."""
SURELY_DATA = (".json", *(each for each in DATA if each not in SELDOM_DATA + UNREAD_SPREADSHEETS))
"""With the JSON of a Slack export."""
