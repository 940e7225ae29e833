# Sourced by scripts/bench, scripts/growth, scripts/soak and scripts/sweep, which set $root.
export PYTHONPATH=$root/benches
python=python3

# Points $python at a virtual environment under target/ that holds requirements.txt.
use_packages() {
    local venv=${CARGO_TARGET_DIR:-$root/target}/bench/venv wanted=$root/benches/requirements.txt
    python=$venv/bin/python
    # The copy is made last, so an interrupted installation is done again.
    if ! cmp -s "$wanted" "$venv/requirements.txt" || ! "$python" -c '' 2>/dev/null; then
        "$root/scripts/ensure" python
        echo "Installing python-flint and matplotlib in $venv." >&2
        python3 -m venv --clear "$venv"
        "$python" -m pip install --quiet --disable-pip-version-check --no-compile -r "$wanted"
        cp "$wanted" "$venv/requirements.txt"
    fi
}
