"""Witnesses: confirming, shrinking, saving, replaying and telling them."""
