#!/bin/sh
# Makes each target in turn, and names those that fail: parts.sh FOLDER TARGET...
# Until all have passed, FOLDER keeps the output of those that have. So a run that was stopped goes
# on from there, if the source is still the same.
set -u
export PYTHONUNBUFFERED=1
source=$({ git rev-parse HEAD && git diff HEAD; } 2>/dev/null | cksum | cut -d' ' -f1)
[ -d "$1/$source" ] || rm -rf "$1"
folder=$1/$source
shift
mkdir -p "$folder"

failed=
for part; do
    log=$folder/$part
    if [ -e "$log.passed" ]; then
        cat "$log"
        continue
    fi
    {
        echo "== $part"
        started=$(date +%s)
        ${MAKE:-make} --no-print-directory -s "$part" && touch "$log.passed"
        echo "== $part: $(($(date +%s) - started)) s"
    } 2>&1 | tee "$log"
    [ -e "$log.passed" ] || failed="$failed $part"
done
[ -z "$failed" ] || { echo "Failed, or missed a target:$failed" && exit 1; }
rm -r "$folder"
