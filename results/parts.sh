#!/bin/sh
# Simulates the code alone, and the receivers that do not know Ka, again. A stopped run resumes.
#
#   results/parts.sh single_user | unknown_load
#
# STORE and UMAC_ARGS are as in regenerate.sh. Each part also updates the tables in the docs.
set -eu
cd "$(dirname "$0")/.."
. results/common.sh

# FILE SCENARIO ARGUMENTS...
point() {
    stem=$1
    shift
    save "$stem" run "$@"
}

words() {
    name=$1
    shift
    point "$name" single-user --frames 10000 "$@"
}

single_user() {
    words points/single-user-1 --ebn0 0.5
    words single-user/1-length-384 --ebn0 0.5 --set code.length=384
    words single-user/2-length-512 --ebn0 0.5 --set code.length=512
    words single-user/3-tuned --ebn0 0.5 --set code.crc_bits=8 --set code.convolution=0x1a6b5 \
        --set code.weight_exponent=1
    words single-user/4-crc-16 --ebn0 0.5,1.5 --set system.bits=84 --set code.crc_bits=16
    words single-user/5-86-bits --ebn0 0 --set system.bits=86 --set code.length=512
}

# SCENARIO MEAN EBN0 METRIC FRAMES
poisson() {
    point "unknown-load/$1-$2-$4" "$1" --ka "$2" --ebn0 "$3" --frames "$5" \
        --set system.arrivals=poisson --set system.metric="$4"
}

unknown_load() {
    poisson bayesian-spreading 2 0.5 max 500
    poisson bayesian-spreading 100 0.5 max 200
    poisson bayesian-spreading 100 0.5 sum 200
    poisson bayesian-spreading 300 3 max 100
    poisson odma 2 0.5 max 500
    poisson odma 100 0.5 max 200
    poisson odma 100 0.5 sum 200
    poisson odma 300 3 max 100
}

case ${1:-} in
single_user | unknown_load) "$1" ;;
*) sed -n '2,6s/^# \{0,1\}//p' "$0" >&2 && exit 2 ;;
esac
python results/tables.py
