#!/usr/bin/env bash
# Builds the sdist and a repaired wheel for each given Python into dist/, then installs from every
# wheel and from this repository's git URL (its last commit), and runs installed.py each time.
#
#     scripts/wheels.sh python3.10 python3.11 python3.12 python3.13
set -euo pipefail
unset PYTHONPATH "${!SKBUILD_@}"
[ $# -gt 0 ] || set -- python3
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

"$1" -m venv tools
tools/bin/pip install --quiet build auditwheel patchelf
tools/bin/python -m build --sdist --outdir . "$root" >/dev/null
sdist=$(echo kscap-*.tar.gz)
mkdir -p "$root/dist"
cp "$sdist" "$root/dist"

prove_from() {
  rm -rf user
  "$1" -m venv user
  user/bin/pip install --quiet "$2"
  user/bin/python "$root/scripts/installed.py"
  echo "proved with $("$1" --version) from $2"
}

for python in "$@"; do
  rm -rf builder plain repaired
  "$python" -m venv builder
  builder/bin/pip wheel --quiet --no-deps --no-cache-dir --wheel-dir plain "./$sdist"
  PATH=$work/tools/bin:$PATH auditwheel repair --wheel-dir repaired plain/*.whl 2>/dev/null
  cp repaired/*.whl "$root/dist"
  prove_from "$python" repaired/*.whl
done
prove_from "$1" "git+file://$root"
