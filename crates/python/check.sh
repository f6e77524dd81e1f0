#!/usr/bin/env bash
# Builds the wheel, installs it in a clean environment outside the checkout, and checks it there.
set -euo pipefail

here=$(cd "$(dirname "$0")" && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export PYTHONDONTWRITEBYTECODE=1 PIP_DISABLE_PIP_VERSION_CHECK=1

"${PYTHON:-python3}" -m venv "$scratch/venv"
bin=$scratch/venv/bin
"$bin/pip" install --quiet --no-compile 'maturin>=1.9.4,<2' pytest ruff mypy gtfs-realtime-bindings

# The dev profile and the workspace's target directory, so that the SAT solvers are not compiled again.
(cd "$here" && "$bin/maturin" build --locked --profile dev --out "$scratch/wheels")
"$bin/pip" install --quiet --no-index "$scratch"/wheels/railsat-*-abi3-*.whl

cd "$scratch"
"$bin/pytest" --quiet -p no:cacheprovider "$here/tests"
"$bin/python" "$here/examples/day.py"
"$bin/ruff" check --no-cache "$here"
"$bin/ruff" format --no-cache --check "$here"
"$bin/mypy" --config-file "$here/pyproject.toml" "$here/python/railsat" "$here/examples"
"$bin/python" -m mypy.stubtest railsat._native
