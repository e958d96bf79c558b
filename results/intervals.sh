#!/bin/sh
# Checks the threshold's interval again, for the tables in docs/method.md.
#
#   results/intervals.sh grid               on synthetic receivers
#   results/intervals.sh baseline PYTHON    the same, with a Python that has commit 7284ceb
#   results/intervals.sh real               on real frames; a stopped run resumes
#
# STORE and UMAC_ARGS are as in regenerate.sh. Each part also updates the tables in the docs.
set -eu
cd "$(dirname "$0")/.."
. results/common.sh
mkdir -p results/intervals

# NAME COMMAND...
keep() {
    file=results/intervals/$1.json
    shift
    "$@" >"$file.part"
    mv "$file.part" "$file"
}

grid() {
    keep grid python benchmarks/threshold_coverage.py
}

baseline() {
    keep baseline "$1" benchmarks/threshold_coverage.py --only Smooth Steep "A cliff of stalls"
}

# SCENARIO KA START: a search, then a run on another seed at each end of its interval.
ends() {
    save "intervals/$1-search" threshold "$1" --ka "$2" --codebook-frames 25 --start "$3" \
        --tolerance 0.15 --frames 500
    both=$(python -c 'import sys, umac_framework as umac
(found,) = umac.load_results(sys.argv[1])
print(f"{found.low_db:.3f},{found.high_db:.3f}")' "results/intervals/$1-search.json")
    save "intervals/$1-ends" run "$1" --ka "$2" --codebook-frames 25 --ebn0 "$both" --seed 2 \
        --frames 300
}

real() {
    ends sparse-spreading 300 3.4
    ends odma 300 2.5
    ends bayesian-spreading 300 2.5
}

[ $# -gt 0 ] || { sed -n '2,8s/^# \{0,1\}//p' results/intervals.sh >&2 && exit 2; }
"$@"
python results/tables.py
