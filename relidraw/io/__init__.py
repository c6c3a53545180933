"""Project files, tables and the data of reports. No Qt."""
