"""Other tools' formats. A module that defines `FORMAT` adds one to opening, converting and exporting."""
