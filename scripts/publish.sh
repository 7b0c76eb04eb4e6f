#!/bin/sh
# Runs the named specs at the published size, one after another, and packs their logs. It is for `make published`.
# DATA_DIR has the catalogue's real data, TEXT_DIR the two files of examples/stand-ins.yaml, and ARGS more flags.
# It needs GNU time.
set -eu
trap : INT # An interrupted run is listed too.
results=results/published
mkdir -p $results
[ -f $results/runs.tsv ] || printf 'spec\tversion\tdate\tseconds\tpeak_kB\tstatus\n' > $results/runs.tsv
version=$(bin/vrbench --version | cut -d ' ' -f 3)

for name in "$@"; do
	spec=$name
	if [ "$name" = stand-ins ]; then
		if [ -z "${TEXT_DIR:-}" ]; then
			echo 'stand-ins is left out, since TEXT_DIR is not set' >&2
			continue
		fi

		# A spec finds its files beside itself.
		mkdir -p bin/text
		ln -sf "$(cd "$TEXT_DIR" && pwd)/newsgroups.bz2" "$(cd "$TEXT_DIR" && pwd)/mail-bigrams.xz" bin/text
		cp examples/stand-ins.yaml bin/text
		spec=bin/text/stand-ins.yaml
	fi

	# The status is the shell's, since time's own %x is 0 after a signal.
	day=$(date -u +%F) status=0
	env time --quiet --output bin/cost --format '%e\t%M' \
		bin/vrbench run "$spec" --profile paper --results $results --figures figures/published --format pdf,svg \
		${DATA_DIR:+--data-dir "$DATA_DIR"} ${ARGS:-} || status=$?
	printf '%s\t%s\t%s\t%s\t%s\n' "$name" "$version" "$day" "$(cat bin/cost)" $status >> $results/runs.tsv
	[ $status = 0 ] || exit $status
	bin/vrbench pack $results
done
