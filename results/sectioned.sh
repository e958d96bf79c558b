#!/bin/sh
# Simulates the results of ccs, sparc and ccs-amp again. A stopped run resumes from the store.
#
#   results/sectioned.sh points | parts           a table of docs/sectioned.md
#   results/sectioned.sh thresholds SCENARIO      one curve
#
# UMAC_ARGS is added to every simulation, as in UMAC_ARGS='--workers 1'.
set -eu
cd "$(dirname "$0")/.."
. results/common.sh

# Each is the published Eb/N0 plus 0.3 dB, or plus 0.5 dB for ccs-amp.
points() {
    while read -r scenario ka ebn0 frames; do
        save "points/$scenario-$ka" run "$scenario" --ka "$ka" --ebn0 "$ebn0" --frames "$frames"
    done <<LOADS
ccs 25 3.84 600
ccs 100 4.1 200
ccs 200 5.82 150
sparc 50 4.68 300
sparc 200 4.92 150
sparc 300 5.58 100
ccs-amp 25 2.35 200
ccs-amp 50 2.58 120
ccs-amp 100 2.88 100
ccs-amp 150 3.49 100
LOADS
}

parts() {
    save sectioned/ccs-lists compare ccs --ka 100 --ebn0 4.1 --frames 200 \
        --vary scheme.shorter_lists=false,true
    save sectioned/ccs-detectors compare ccs --ka 100 --ebn0 4.1 --frames 200 \
        --vary detector.use=nnls,amp,genie
    save sectioned/ccs-amp-detectors compare ccs-amp --ka 100 --ebn0 2.88 --frames 40 \
        --vary detector.use=amp-bp,amp,nnls,genie
    save sectioned/ccs-amp-decoders compare ccs-amp --ka 100 --ebn0 2.88 --frames 40 \
        --vary decoder.use=bp,tree
}

# SCENARIO LOADS STARTS FRAMES
curve() {
    save "thresholds/$1" threshold "$1" --ka "$2" --start "$3" --frames "$4" --tolerance 0.15 \
        --codebook-frames 5
}

thresholds() {
    case $1 in
    ccs) curve ccs 25:300:25 3.6,3.6,3.7,3.7,4,4.8,5.2,5.5,6,6.6,7.3,8.2 130 ;;
    sparc) curve sparc 50:300:50 4.4,4.4,4.5,4.6,4.7,5.2 200 ;;
    ccs-amp) curve ccs-amp 10,25:300:25 1.7,1.8,1.85,2,2.15,2.35,2.65,3.1,3.4,3.4,3.4,4,4.6 80 ;;
    *) echo "no curve $1: use ccs, sparc or ccs-amp" >&2 && exit 2 ;;
    esac
}

case ${1:-} in
points | parts) "$1" ;;
thresholds) thresholds "${2:-}" ;;
*) sed -n '2,7s/^# \{0,1\}//p' "$0" >&2 && exit 2 ;;
esac
python results/tables.py
