#!/usr/bin/env bash
# Builds the wheel from the source distribution, installs it in a clean environment outside the checkout, and checks it there.
set -euo pipefail

here=$(cd "$(dirname "$0")" && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export PYTHONDONTWRITEBYTECODE=1 PIP_DISABLE_PIP_VERSION_CHECK=1

"${PYTHON:-python3}" -m venv "$scratch/venv"
bin=$scratch/venv/bin
"$bin/pip" install --quiet --no-compile 'maturin>=1.9.4,<2' pytest ruff mypy gurobipy gtfs-realtime-bindings

(cd "$here" && "$bin/maturin" sdist --out "$scratch")

# It is built in the workspace's target directory, with the dev profile and under the same cargo configuration, so that
# the dependencies are not compiled again. Only the crates that search need optimising.
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$(cd "$here/../.." && pwd)/target}
source=$CARGO_TARGET_DIR/sdist
# Cargo would go on taking this copy for the sources of what it has built, and miss changes in the checkout.
trap 'rm -rf "$scratch" "$source"' EXIT
rm -rf "$source"
mkdir -p "$source"
tar -xmzf "$scratch"/railsat-*.tar.gz -C "$source" --strip-components 1
quick=()
for crate in railsat railsat-formats railsat-milp railsat-python railsat-report; do
    quick+=(--config "profile.dev.package.$crate.opt-level=0")
done
(cd "$source" && "$bin/maturin" build --profile dev "${quick[@]}" --out "$scratch/wheels")
"$bin/pip" install --quiet --no-index "$scratch"/wheels/railsat-*-abi3-*.whl

cd "$scratch"
for file in LICENSE-MIT LICENSE-APACHE NOTICE; do
    cmp "$here/$file" "$source/$file"
    cmp "$here/$file" venv/lib/*/site-packages/railsat-*.dist-info/licenses/$file
done
"$bin/pytest" --quiet -p no:cacheprovider "$source/crates/python/tests"
"$bin/python" "$here/examples/day.py"
"$bin/ruff" check --no-cache "$here"
"$bin/ruff" format --no-cache --check "$here"
"$bin/mypy" --config-file "$here/pyproject.toml" "$here/python/railsat" "$here/examples" "$here/benchmarks"
"$bin/python" -m mypy.stubtest railsat._native
