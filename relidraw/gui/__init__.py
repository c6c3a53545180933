"""The editor: window, canvas, panels, plots and pictures."""
