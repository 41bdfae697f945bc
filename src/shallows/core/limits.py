"""Sizes beyond which a request is refused at once, rather than after an hour or by a crash."""

from shallows.core.errors import InputError

LIMITS = {
    "bytes in an input file": 1_000_000_000,
    "cells": 20_000_000,
    "years": 20_000,
    "members": 2_000_000,
    "super-individuals": 1_000_000,
    "bytes of estimated memory": 16_000_000_000,
}


def within_limit(what: str, amount: float, mend: str) -> None:
    """Refuse an amount above its limit."""
    if amount > LIMITS[what]:
        raise InputError(f"{amount:,.0f} {what} is above the limit of {LIMITS[what]:,}. {mend}")
