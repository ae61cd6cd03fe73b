#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# The guest's half of `make bench`.
exec mifare-bench
