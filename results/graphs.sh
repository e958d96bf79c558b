#!/bin/sh
# Simulates the results of sparse IDMA, IRSA and the LDPC code again. A stopped run resumes.
#
#   results/graphs.sh points | idma | irsa | single_copy | ldpc
#
# STORE and UMAC_ARGS are as in regenerate.sh. Each part also updates the tables in the docs.
set -eu
cd "$(dirname "$0")/.."

# FILE COMMAND...
record() {
    target=results/$1.json
    shift
    mkdir -p "${target%/*}"
    # shellcheck disable=SC2086
    umac "$@" --json --store "${STORE:-results/frames.sqlite}" ${UMAC_ARGS:-} >"$target.part"
    mv "$target.part" "$target"
}

# Each is 0.5 dB above the published point.
points() {
    for point in 50:2.6 150:3.31 200:3.9; do
        record "points/sparse-idma-${point%:*}" run sparse-idma --ka "${point%:*}" \
            --ebn0 "${point#*:}" --frames 120
    done
    for point in 60:1.82 160:3.64 200:4.39; do
        record "points/irsa-polar-${point%:*}" run irsa-polar --ka "${point%:*}" \
            --ebn0 "${point#*:}" --frames 120
    done
}

idma() {
    record thresholds/sparse-idma threshold sparse-idma --ka 25:300:25 --tolerance 0.15 \
        --start 1.1,1.15,1.2,1.25,1.35,1.55,1.75,2,2.2,2.65,2.9,3.3 --frames 100
}

irsa() {
    record thresholds/irsa-polar threshold irsa-polar --ka 20:300:20 --tolerance 0.15 \
        --start 0.1,0.25,0.4,0.65,1,1.3,1.55,1.85,2.15,2.55,2.6,3,3.4,3.8,4.3 --frames 100
}

single_copy() {
    record slotted/single-copy threshold irsa-polar --ka 60 --start 4.2 --tolerance 0.15 \
        --set scheme.combine=false --set code.length=256 --frames 300
}

ldpc() {
    record ldpc/word-errors compare single-user --set code.use=ldpc --set decoder.use=ldpc-bp \
        --set system.bits=85 --vary code.length=212,340,680 --ebn0 1,1.5,2 --frames 3000
}

[ $# -gt 0 ] || { sed -n '2,6s/^# \{0,1\}//p' results/graphs.sh >&2 && exit 2; }
"$@"
python results/tables.py
