#!/bin/sh
# Installs CUDA's plugin and libraries (4.4 GB) if this run could train on a GPU.
# Only if one was asked for by name is a failure fatal.
case "${NEUROFIT_CUDA_PLUGIN:-}" in
"" | */.tools/cuda/*) ;;
*) exit 0 ;; # The user has a plugin of their own.
esac
case "${NEUROFIT_DEVICE:-auto}" in
cuda) exec sh tools/install.sh cuda ;;
auto)
	[ "$NEUROFIT_SCALE" != quick ] || exit 0 # Its fits end before a card has started.
	nvidia-smi -L 2>/dev/null | grep -q '^GPU 0' || exit 0
	sh tools/install.sh cuda || echo "CUDA could not be installed, so this goes on with the processor" >&2
	;;
esac
