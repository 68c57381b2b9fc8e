#!/usr/bin/env bash
# Prints each word on a line of its own. A line with no tab is all key.
export LC_ALL=C
tr -s '[:space:]' '\n' | sed '/^$/d'
