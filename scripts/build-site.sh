#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: build-site.sh BUILD
#
# Builds the site for ./coded-edge docs: the manual by Sphinx and the class reference by Doxygen, in the
# directory site/ of a build that has the three programs and the example "attributes".
# A warning is an error.
set -euo pipefail
build=$(cd "$1" && pwd)
site=$build/site
cd "$(dirname "$0")/.."

rm -rf "$site"
status=0
CODED_EDGE_BUILD=$build sphinx-build -q -W --keep-going -c docs/site . "$site" || status=1
cp "$site/README.html" "$site/index.html"
# Debian's theme expects a web server to have this style sheet.
sheet=/usr/share/javascript/normalize.css/normalize.css
if [[ -f $sheet ]]; then
    cp "$sheet" "$site/_static/styles"
    sed -i 's|/javascript/normalize.css/||' "$site/_static/styles/furo.css"
fi
{
    cat docs/site/Doxyfile
    echo "HTML_OUTPUT = \"$site/docs/site/reference\""
    sed 's/^/INPUT += /' "$build/public-headers.txt"
} | doxygen - || status=1
((status == 0)) || { echo "coded-edge: the site was built with the warnings above" >&2 && exit 1; }
echo "Open $site/index.html"
