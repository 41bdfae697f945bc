"""Analyses. Each is written once, against the protocol in `shallows.core.protocol`."""
