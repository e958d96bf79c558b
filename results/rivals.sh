#!/bin/sh
# Compares the field's other schemes with lowest-energy on one system, and draws the figure of
# docs/rivals.md. STORE and UMAC_ARGS are as in regenerate.sh, and a stopped run resumes.
set -eu
cd "$(dirname "$0")/.."
. results/common.sh

save rivals/one-system compare lowest-energy sparse-idma irsa-polar ccs-amp ccs sparc \
    --set system.bits=100 --set system.channel_uses=30000 --threshold --ka 50,100,200 \
    --tolerance 0.15 --frames 80 --codebook-frames 5

for format in png pdf; do
    umac plot required-ebn0 --store results/rivals/one-system.json --published none --bounds all \
        --out "docs/figures/rivals.$format"
done
python results/tables.py
