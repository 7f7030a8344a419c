#!/usr/bin/env bash
# Installs the committed package outside the checkout, from a wheel and from a git URL, beside
# Sage's wheels and beside a stock Sage. Each time it runs the report and a Sage script.
set -euo pipefail
project=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

git clone --quiet "$project" source
"${PYTHON:-python3}" -m venv wheels
"${STOCK_PYTHON:-/usr/bin/python3}" -m venv --system-site-packages stock
wheels/bin/python -m pip wheel --quiet --no-deps --wheel-dir . ./source
rm -rf source
wheel=$(echo "$work"/sage_conformal-*.whl)

cat > check.sage <<'SAGE'
from sage_conformal import models
M = models.calogero("D3")
f = M.spherical().multiplet(M.liouville_integrals()[1])
print(f.bilinear_integral(1/2).evaluate((1, 2, 4), (3, -1, 2), g=1) * 5^4)
SAGE

check() {
    local environment=$1 extra=$2 sage=$3 location packages
    packages=$("$environment/bin/python" -c 'import site; print(site.getsitepackages()[0])')
    for location in "file://$wheel" "git+file://localhost$project"; do
        "$environment/bin/python" -m pip install --quiet "sage_conformal$extra @ $location"
        "$environment/bin/python" -m sage_conformal A3 > report
        grep -q 'proved complete' report
        test "$(PYTHONPATH="$packages" "$sage" check.sage)" = -79580124
        "$environment/bin/python" -m pip uninstall --quiet --yes sage_conformal
        echo "ok: $environment, from ${location%%:*}"
    done
}

check stock "" /usr/bin/sage
if stock/bin/python -m pip list 2> /dev/null | grep passagemath; then
    echo "a second Sage was installed" >&2
    exit 1
fi
check wheels "[passagemath]" wheels/bin/sage
