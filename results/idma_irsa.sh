#!/bin/sh
# Simulates the results of sparse IDMA, IRSA and the LDPC code again. A stopped run resumes.
#
#   results/idma_irsa.sh points | idma | irsa | single_copy | ldpc
#
# STORE and UMAC_ARGS are as in regenerate.sh. Each part also updates the tables in the docs.
set -eu
cd "$(dirname "$0")/.."
. results/common.sh

# Each is 0.5 dB above the published point.
points() {
    for point in 50:2.6 150:3.31 200:3.9; do
        save "points/sparse-idma-${point%:*}" run sparse-idma --ka "${point%:*}" \
            --ebn0 "${point#*:}" --frames 120
    done
    for point in 60:1.82 160:3.64 200:4.39; do
        save "points/irsa-polar-${point%:*}" run irsa-polar --ka "${point%:*}" \
            --ebn0 "${point#*:}" --frames 120
    done
}

idma() {
    save thresholds/sparse-idma threshold sparse-idma --tolerance 0.15 \
        --ka 25:300:25 --frames 210 --codebook-frames 10 \
        --start 1.15,1.15,1.25,1.25,1.4,1.55,1.75,2,2.4,2.65,3,3.3
}

irsa() {
    save thresholds/irsa-polar threshold irsa-polar --tolerance 0.15 \
        --ka 20:300:20 --frames 140 --codebook-frames 10 \
        --start 0.1,0.3,0.4,0.7,1,1.3,1.6,1.85,2.3,2.55,3,3.1,3.6,4,4.3
}

single_copy() {
    save slotted/single-copy threshold irsa-polar --ka 60 --start 4.2 --tolerance 0.15 \
        --set scheme.combine=false --set code.length=256 --frames 300 --codebook-frames 10
}

ldpc() {
    save ldpc/word-errors compare single-user --set code.use=ldpc --set decoder.use=ldpc-bp \
        --set system.bits=85 --vary code.length=212,340,680 --ebn0 1,1.5,2 --frames 3000
}

[ $# -gt 0 ] || { sed -n '2,6s/^# \{0,1\}//p' results/idma_irsa.sh >&2 && exit 2; }
"$@"
python results/tables.py
