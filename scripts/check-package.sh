#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Makes the Debian package, and runs its programs from an unpacked copy on the system's libraries.
# shellcheck source=scripts/checks.sh
source "$(dirname "$0")/checks.sh"

require_packages dpkg-dev file gnuplot-nox
run_quietly "$root/coded-edge" build
run_quietly cpack --config "$CODED_EDGE_BUILD/CPackConfig.cmake" -B "$work"
package=(coded-edge_*.deb)
for dependency in libns3 gnuplot; do
    expect_output $dependency dpkg-deb --field "${package[0]}" Depends
done
run_quietly apt-get install --simulate "./${package[0]}"
dpkg-deb --extract "${package[0]}" unpacked
# Without its cache and LD_LIBRARY_PATH, the loader sees only the directories of Debian's packages,
# as on a machine without the compiler.
load=(env -u LD_LIBRARY_PATH ld.so --inhibit-cache)
expect_digits "${load[@]}" unpacked/usr/bin/coded-edge-run
expect_output "Mean latency" "${load[@]}" unpacked/usr/bin/coded-edge-optimize --family=paper --maxNodes=4
expect_output "2000 of 2000" "${load[@]}" unpacked/usr/bin/coded-edge-reproduce --quick
for table in results/*.csv; do # column names are unique
    repeated=$(head -n 1 "$table" | tr , '\n' | sort | uniq -d)
    [[ -z $repeated ]] || fail "$table repeats the column $repeated"
done
files=(results/*.svg results/*.csv)
((${#files[@]} == 24)) || fail "reproduce wrote ${files[*]}"
echo "Debian package: ok"
