#!/bin/sh
# Simulates the results of docs/fading.md again. Frames go to a store, so a stopped run resumes.
#
#   results/fading.sh points | parts                  a table of the page
#   results/fading.sh mimo_odma | fading_odma | fasura  a scheme's thresholds
#
# Each also updates the tables and the figure.
# UMAC_ARGS is added to every simulation, as in UMAC_ARGS='--scheduler ADDRESS'.
set -eu
cd "$(dirname "$0")/.."
. results/common.sh

# FILE_PREFIX SCENARIO SETTING KA:EBN0:FRAMES...
points_of() {
    prefix=$1 scenario=$2 setting=$3
    shift 3
    for point; do
        ka=${point%%:*} rest=${point#*:}
        save "$prefix-$ka" run "$scenario" ${setting:+--set "$setting"} --ka "$ka" \
            --ebn0="${rest%:*}" --frames "${rest#*:}"
    done
}

points() {
    points_of points/mimo-odma mimo-odma "" 100:-13.1:80 200:-13:40 300:-12.85:20 400:-12.7:20 \
        500:-12.5:12 600:-12.3:12 700:-12.05:10 800:-11.8:10 900:-11.4:10 1000:-11:10
    points_of points/fading-odma fading-odma "" 100:9.6:200 400:10.2:30 600:12:15
    points_of points/fasura fasura "" 100:-12:60 300:-11.35:15 500:-10.6:10
    points_of fading/points/antennas-100 mimo-odma system.antennas=100 100:-15.3:50 500:-14.3:12
    points_of fading/points/antennas-8 fading-odma system.antennas=8 100:-6:50
    points_of fading/points/poisson mimo-odma system.arrivals=poisson 100:-13.1:50 400:-12.7:15
}

parts() {
    for scheme in mimo-odma:-13.1 fasura:-12.6; do
        save "fading/parts-${scheme%:*}" compare "${scheme%:*}" --ka 100 --ebn0="${scheme#*:}" \
            --frames 20 --vary detector.use=amp,covariance,energy,genie \
            --vary estimator.use=bilinear,linear
    done
}

# NAME SCENARIO LOADS STARTS FRAMES [OPTION...]
curve() {
    name=$1 scenario=$2 loads=$3 starts=$4 frames=$5
    shift 5
    save "$name" threshold "$scenario" --ka "$loads" --ebn0=-20:20 --start="$starts" \
        --frames "$frames" --codebook-frames 5 "$@"
}

mimo_odma() {
    curve thresholds/mimo-odma mimo-odma 100,200,400,600,800,1000 \
        -13.4,-13.3,-13,-12.8,-12.4,-12 120
}

fading_odma() {
    curve thresholds/fading-odma fading-odma 100,400,600 9,9.2,9.45 120
}

fasura() {
    curve thresholds/fasura fasura 100,300,500 -12.4,-12,-11.7 120
    curve fading/fasura-forgetting fasura 100,300,500 -12.3,-11.8,-10.9 120 \
        --set scheme.remember_words=false
}

[ $# -gt 0 ] || { sed -n '2,8s/^# \{0,1\}//p' results/fading.sh >&2 && exit 2; }
"$@"
python results/tables.py
python results/figure_fading.py
