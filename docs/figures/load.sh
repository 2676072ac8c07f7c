#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Simulates the points of load.svg and pads.svg, and draws both beside this script.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
coded_edge=$here/../../coded-edge
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# Usage: series NAME "RATES" OPTION...   Writes the rate, the mean and the hit rate of each run.
series() {
    local name=$1 rates=$2 rate
    shift 2
    for rate in $rates; do
        "$coded_edge" run --arrivalRate="$rate" --format=json "$@" 2>/dev/null |
            sed -E "s/.*\"latency\":\{\"mean\":([^,]*),.*\"hitRate\":([^,]*),.*/$rate \1 \2/"
    done | tee "$work/$name" | sed "s/^/$name /"
}

load=(--rounds=5000 --decodingCost=erasure)
series one "0.05 0.15 0.25 0.35 0.45 0.5" "${load[@]}"
series two "0.05 0.15 0.25 0.35 0.45 0.55 0.6 0.65 0.7" "${load[@]}" --inFlight=2
series all "0.05 0.15 0.25 0.35 0.45 0.55 0.6 0.65 0.7 0.75" "${load[@]}" --inFlight=all

pads=(--rounds=3000 --code=two-step)
series with "0.02 0.1 0.15 0.18 0.2 0.22 0.25 0.28 0.3" "${pads[@]}" --privacy=4 --pads=8
series without "0.02 0.1 0.15 0.2 0.25 0.28 0.3" "${pads[@]}" --privacy=4
"$coded_edge" optimize --privacy=0 --decodingCost=erasure --save="$work/open.json" >/dev/null
series none "0.02 0.1 0.2 0.3" --rounds=3000 --privacy=0 --decodingCost=erasure --design="$work/open.json"

cd "$work"
gnuplot <<END
set terminal svg size 760,460 font 'sans-serif,13' background 'white'
set grid
set key top left Left reverse
set style data linespoints
set xlabel 'arrivals per second'
set ylabel 'mean latency with waiting (units)'
set yrange [0:*]
set output '$here/load.svg'
plot 'one' lw 1.5 pt 4 lc 'black' title 'one round at a time', \
     'two' lw 1.5 pt 8 dt 2 lc '#b35900' title 'two at once', \
     'all' lw 1.5 pt 6 dt 4 lc '#0b62a4' title 'no limit'
set output '$here/pads.svg'
set y2label 'hit rate'
set y2range [0:1.05]
set y2tics
set ytics nomirror
set key center left
plot 'without' lw 1.5 pt 4 lc 'black' title 'z = 4 without pads', \
     'with' lw 1.5 pt 6 lc '#0b62a4' title 'z = 4 with 8 pads', \
     'none' lw 1.5 pt 8 lc '#b35900' title 'no privacy, best design', \
     'with' using 1:3 axes x1y2 lw 1.5 pt 2 dt 2 lc '#0b62a4' title 'hit rate (right axis)'
END
