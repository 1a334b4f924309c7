#!/bin/sh
# Runs neurofit's GPU bundle. gpu.md, beside this file, says more.
#
#   run.sh                          check the card against the cores, time both, and write a report
#   run.sh compute EXPERIMENT...    store an experiment's results; without a name, list them
#
# DEVICE (cuda), SCALE (standard) and SEED are as for make. All is written under ./neurofit-output.
set -eu
bundle=$(CDPATH='' cd -- "$(dirname -- "$0")" && pwd -P)
output=$PWD/neurofit-output
export NEUROFIT_CHECKOUT="$bundle/source" NEUROFIT_WORK="$output" NEUROFIT_STORE="$output/results"
export NEUROFIT_DEVICE="${DEVICE:-cuda}" NEUROFIT_SCALE="${SCALE:-standard}" NEUROFIT_SEED="${SEED:-}"

# Prints the folders in which pip may have put a plugin: that of a checkout here or above, then Python's.
sites() {
	for folder in "$PWD" "$bundle"; do
		while [ -n "$folder" ]; do
			printf '%s\n' "$folder/.tools/cuda" "$folder"/.tools/venv/lib/python3*/site-packages
			folder=${folder%/*}
		done
	done
	python3 -c 'import sys; print(*sys.path, sep="\n")' 2>/dev/null || true
}

# Prints the first file that a pattern matches under those folders.
first() {
	sites | while IFS= read -r site; do
		# shellcheck disable=SC2086 # It is a pattern.
		for file in "$site"/$1; do [ ! -r "$file" ] || printf '%s\n' "$file"; done
	done | sed -n 1p
}

export NEUROFIT_XLA_PLUGIN="${NEUROFIT_XLA_PLUGIN:-$(first 'xla_plugins/xla_cpu_pjrt/*.so')}"
export NEUROFIT_CUDA_PLUGIN="${NEUROFIT_CUDA_PLUGIN:-$(first 'jax_plugins/xla_cuda*/xla_cuda_plugin.so')}"

if [ "$NEUROFIT_DEVICE" = cuda ]; then
	if [ -z "$NEUROFIT_CUDA_PLUGIN" ]; then
		echo "No CUDA plugin was found. Activate a Python that has JAX with CUDA, or name xla_cuda_plugin.so in" \
			"NEUROFIT_CUDA_PLUGIN; see $bundle/gpu.md" >&2
		exit 1
	fi
	# NVIDIA's libraries and compiler lie beside the plugin if pip installed them, and otherwise in a toolkit.
	nvidia=${NEUROFIT_CUDA_PLUGIN%/*/*/*}/nvidia
	for folder in "$nvidia"/*/lib; do
		[ ! -d "$folder" ] || export LD_LIBRARY_PATH="$folder${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}"
	done
	assembler=$(command -v ptxas || echo /usr/local/cuda/bin/ptxas)
	for toolkit in "$nvidia/cuda_nvcc" "$nvidia/cu13" "${CUDA_HOME:-}" "${assembler%/bin/ptxas}"; do
		if [ -d "$toolkit/nvvm/libdevice" ]; then
			export XLA_FLAGS="--xla_gpu_cuda_data_dir='$toolkit' ${XLA_FLAGS:-}"
			break
		fi
	done
fi

case "${1:-check}" in
compute) exec "$bundle/gpunode" "$@" ;;
check)
	mkdir -p "$output"
	report=$(mktemp --suffix=.md "$output/report-$(date +%F)-XXXX")
	chmod a+r "$report"
	echo "checking, for nine minutes at most" >&2
	status=0
	"$bundle/gpunode" check "$bundle/peers" >"$report" || status=$?
	cat "$report"
	if [ -s "$report" ]; then echo "The report is $report" >&2; else rm "$report"; fi
	exit $status
	;;
*)
	sed -n '2,7s/^# \{0,1\}//p' "$0" >&2
	exit 2
	;;
esac
