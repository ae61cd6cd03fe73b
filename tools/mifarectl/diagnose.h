/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef MIFARECTL_DIAGNOSE_H
#define MIFARECTL_DIAGNOSE_H

#include <stdbool.h>
#include <stddef.h>

#define DIAGNOSIS_SIZE 400

/*
 * Finds out why no reader answers on the tty @fd, attached or not, and puts one line into @text:
 * what was seen, and the cure. The port's settings are restored. @thorough is for a full scan,
 * and asks every address at more speeds.
 */
void diagnose(int fd, const char *tty, bool thorough, char *text, size_t size);

#endif
