# shellcheck shell=sh
# What the scripts beside this file share. Frames go to STORE, so a stopped run resumes.

simulate() {
    # shellcheck disable=SC2086
    umac "$@" --store "${STORE:-results/frames.sqlite}" ${UMAC_ARGS:-}
}

# NAME COMMAND... The old file stays until the new one is whole.
save() {
    file=results/$1.json
    shift
    mkdir -p "$(dirname "$file")"
    simulate "$@" --json >"$file.part"
    mv "$file.part" "$file"
}
