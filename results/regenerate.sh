#!/bin/sh
# Simulates the committed results again. Frames go to a store, so a stopped run resumes.
#
#   results/regenerate.sh calibration | allocation | comparison              a figure, with its data
#   results/regenerate.sh points | ingredients | detectors | guards | floor  a table of the docs
#   results/regenerate.sh single_user | unknown_load | tuning                the same
#   results/regenerate.sh thresholds CURVE                                   one curve
#
# Each also updates the tables in the docs.
# UMAC_ARGS is added to every simulation, as in UMAC_ARGS='--scheduler ADDRESS'.
set -eu
cd "$(dirname "$0")/.."
. results/common.sh

spreading_table() {
    simulate calibrate power-diversity --set encoder.signature_bits="$1" --ka "$2" --start "$3" \
        --tolerance 0.07 --frames "$4" --out "scenarios/tables/random-spreading-bs$1.csv"
}

sparse_table() {
    simulate calibrate sparse-spreading --ka 1,10,25,50,75,100,125,150,175,200,250,300 \
        --start 0.9,0.85,0.85,0.9,0.95,1,1.15,1.5,2,2.6,4.35,7.7 --tolerance 0.07 --frames 3000 \
        --out scenarios/tables/sparse-spreading.csv
}

calibration() {
    spreading_table 14 1,25,50,75,100,125,150,175,200 0.35,0.35,0.4,0.45,0.55,0.7,1.15,1.85,2.8 1500
    spreading_table 16 50:175:25 0.3,0.35,0.45,0.7,1.3,2.2 120
    spreading_table 18 50:150:25 0.15,0.25,0.4,0.9,1.8 80
    sparse_table
    python results/figures.py
}

# NAME SCENARIO LOADS STARTS FRAMES [OPTION...]
curve() {
    name=$1 scenario=$2 loads=$3 starts=$4 frames=$5
    shift 5
    save "thresholds/$name" threshold "$scenario" --ka "$loads" --start="$starts" --frames "$frames" \
        --tolerance 0.05 --codebook-frames 10 "$@"
}

thresholds() {
    light=50:300:50 all=50:300:50,400,500,600
    case $1 in
    random-spreading) curve "$1" "$1" $light 0.1,0.5,1.25,2.7,4.9,8.5 600 ;;
    power-diversity) curve "$1" "$1" $all 0.5,0.65,1.25,1.8,2.6,3.25,4.85,6.7,8.45 280 ;;
    power-diversity-unweighted)
        curve "$1" power-diversity 200:300:50,400 1.9,2.9,3.6,8 150 \
            --set detector.weigh_groups=false
        ;;
    sparse-spreading) curve "$1" "$1" $all 0.9,1,1.5,2.1,2.6,3.4,4.75,6.3,7.9 500 ;;
    sparse-power-diversity) curve "$1" "$1" $all 0.9,1,1.5,2.4,3.05,3.95,5.4,7.15,9.15 500 ;;
    odma) curve "$1" "$1" $all -0.15,0,0.55,1.15,1.85,2.5,4.05,5.55,7.2 500 ;;
    bayesian-spreading) curve "$1" "$1" $all -0.2,0,0.55,1.15,1.8,2.45,3.9,5.55,7.2 500 ;;
    lowest-energy) curve "$1" "$1" $all -0.3,-0.1,0.4,1.05,1.65,2.3,3.7,5.1,6.55 300 ;;
    *) echo "no curve for '$1'" >&2 && exit 2 ;;
    esac
}

allocation() {
    for scheme in random-spreading power-diversity power-diversity-unweighted sparse-spreading \
        sparse-power-diversity; do
        thresholds $scheme
    done
    python results/figures.py
}

comparison() {
    thresholds lowest-energy
    thresholds odma
    thresholds bayesian-spreading
    allocation
}

# The published points of Pradhan et al., which `random-spreading` follows.
points() {
    for point in 100:0.75 125:1.15 150:1.5; do
        save "points/random-spreading-${point%:*}" run random-spreading --ka "${point%:*}" \
            --ebn0 "${point#*:}" --frames 200 --codebook-frames 10
    done
}

# NAME START SETTING...
without() {
    name=$1 start=$2 settings=
    shift 2
    for setting; do settings="$settings --set $setting"; done
    # shellcheck disable=SC2086
    save "ingredients/$name" threshold bayesian-spreading --ka 300 --start "$start" --frames 200 \
        --tolerance 0.05 --codebook-frames 10 --label "without $name" $settings
}

ingredients() {
    hard="receiver.information_margin=3.5 receiver.audit_slack=3"
    # shellcheck disable=SC2086
    {
        without bayesian-detector 3.6 detector.use=covariance estimator.use=mmse $hard
        without soft-mmse 2.8 estimator.use=mmse $hard
        without decoder-feedback 2.7 estimator.decoder_feedback=false $hard
    }
    without chirps 2.7 encoder.codebook=gaussian
    without tuned-code 2.7 code.crc_bits=12 code.convolution=1 code.weight_exponent=0
    without sinr-recursion 2.7 power.use=optimal power.groups=3
    without guessing 2.6 receiver.guess=false
}

detectors() {
    save detectors/covariance compare random-spreading --vary detector.use=covariance,bayesian \
        --ka 150 --ebn0 1.3 --frames 200
    save detectors/energy compare random-spreading --set detector.use=energy \
        --vary detector.block_length=1,8 --ka 150 --ebn0 1.3 --frames 200
}

guards() {
    save guards/random-spreading compare random-spreading --ka 150 --ebn0 1.5 --frames 60 \
        --vary receiver.information_test=true,false --vary receiver.audit=true,false
}

floor() {
    save floor/power-diversity compare power-diversity --vary detector.weigh_groups=true,false \
        --ka 400,500,600 --ebn0 20 --frames 16
}

# SCENARIO LOADS STARTS FRAMES SEARCH: the winners are in results/tuning/SCENARIO.toml.
tuned() {
    mkdir -p results/tuning
    simulate tune "$1" --ka "$2" --start "$3" --frames "$4" --confirm-frames "$4" --search "$5" \
        --out "results/tuning/$1.toml"
}

tuning() {
    tuned random-spreading 110,125,140 0.7,0.9,1.1 30 code.length=256,384,512
    tuned power-diversity 160,170 1.4,1.5 30 power.groups=1,2
}

words() {
    name=$1
    shift
    save "$name" run single-user --frames 10000 "$@"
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
    save "unknown-load/$1-$2-$4" run "$1" --ka "$2" --ebn0 "$3" --frames "$5" \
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

[ $# -gt 0 ] || { sed -n '2,10s/^# \{0,1\}//p' results/regenerate.sh >&2 && exit 2; }
"$@"
python results/tables.py
