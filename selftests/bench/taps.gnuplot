# SPDX-License-Identifier: GPL-2.0-only
# report.py puts $at9600 and $at115200 before this: readers, target, driver and baseline, in ms.
set terminal svg size 860,380 font "sans-serif,13" background "white"
set multiplot layout 1,2
set logscale xy
set xrange [0.8:320]
set yrange [10:20000]
set xtics (1, 8, 32, 254) nomirror
set ytics nomirror
set border 3
set grid linecolor "#cccccc"
set key left top reverse Left
set xlabel "Readers on the bus"
set ylabel "Worst tap to event (ms)"
do for [baud in "9600 115200"] {
	set title baud." baud, emulated"
	plot "$at".baud using 1:2 with lines dashtype 2 linecolor "#555555" title "Target", \
		"" using 1:3 with linespoints pointtype 7 pointsize 0.6 linewidth 2 \
			linecolor "#0072b2" title "Driver", \
		"" using 1:4 with points pointtype 6 pointsize 1.3 linewidth 1.5 \
			linecolor "#d55e00" title "Userspace baseline"
}
unset multiplot
