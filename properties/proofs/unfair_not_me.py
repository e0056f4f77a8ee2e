"""The proof of `unfair.py`, with its description held against runs under Not-me filters."""

from dataclasses import replace

from . import unfair

SETTING = replace(unfair.SETTING, variant=replace(unfair.SETTING.variant, filters="not-me"))

unfair_delivers_not_me = unfair.unfair_delivers
