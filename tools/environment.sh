# Sets the environment of make's commands and of the kernel. Source it with $checkout set.
#
# A user's Go and Python settings can break a cell or change a result, so all
# are dropped but those that say where to download from and where to keep it.

# A terminal in another checkout's JupyterLab has that one's settings.
[ "${NEUROFIT_WORK:-}" != "${NEUROFIT_CHECKOUT:-}" ] || unset NEUROFIT_WORK
export NEUROFIT_CHECKOUT="$checkout"

# Someone who may not write to the checkout works in a folder of their own.
if [ -z "${NEUROFIT_WORK:-}" ]; then
	NEUROFIT_WORK="$HOME/neurofit-work"
	if [ -w "$checkout" ] && { [ -w "$checkout/.tools" ] || [ ! -e "$checkout/.tools" ]; }; then
		NEUROFIT_WORK="$checkout"
	fi
fi
case "$NEUROFIT_WORK" in /*) ;; *) NEUROFIT_WORK="$PWD/$NEUROFIT_WORK" ;; esac
export NEUROFIT_WORK

# Set-up notes the folders of its compilers, which another Jupyter's PATH may lack.
export NEUROFIT_USER_PATH="${NEUROFIT_USER_PATH:-$PATH}"
PATH="$NEUROFIT_USER_PATH"
for tools in "$checkout/.tools" "$NEUROFIT_WORK/.tools"; do
	if [ -r "$tools/compilers" ]; then
		{ read -r go_folder && read -r c_folder; } <"$tools/compilers"
		PATH="$go_folder:$PATH:$c_folder"
	fi
	PATH="$tools/bin:$tools/venv/bin:$PATH"
	for plugin in "$tools"/venv/lib/python3*/site-packages/xla_plugins/xla_cpu_pjrt/*.so; do
		[ ! -r "$plugin" ] || export NEUROFIT_XLA_PLUGIN="${NEUROFIT_XLA_PLUGIN:-$plugin}"
	done
	plugin="$tools/cuda/jax_plugins/xla_cuda12/xla_cuda_plugin.so"
	[ ! -r "$plugin" ] || export NEUROFIT_CUDA_PLUGIN="${NEUROFIT_CUDA_PLUGIN-$plugin}"
done
export PATH="$PATH:/usr/bin:/bin"

kept='GOPROXY|GONOPROXY|GOPRIVATE|GOSUMDB|GONOSUMDB|GOINSECURE|GOVCS|GOAUTH|GOTOOLCHAIN|GOPATH|GOMODCACHE|GOCACHE|GOTMPDIR|CC|CXX'
unset GOROOT GOFLAGS GOEXPERIMENT GOOS GOARCH GOWORK
# Those that `go env -w` saved are copied into the environment, since the file is then ignored.
saved=$(GOTOOLCHAIN=local GO111MODULE=on GOAMD64=v1 go env -changed 2>/dev/null | grep -E "^($kept)=" | grep -v '^GOTOOLCHAIN=' | sed 's/^/export /')
toolchain=$(GOWORK=off go env GOTOOLCHAIN 2>/dev/null)
for name in $(env | LC_ALL=C sed -n -E 's/^((GO|CGO_|PYTHON|JUPYTER_)[A-Z0-9_]*)=.*/\1/p' | grep -v -E "^($kept|GOMAXPROCS|GOMEMLIMIT|GOOGLE.*|JUPYTER_DATA_DIR)$"); do
	unset "$name"
done
eval "$saved"
# A toolchain that is pinned to another version would not build the module.
case "$toolchain" in local | path) export GOTOOLCHAIN="$toolchain" ;; *) export GOTOOLCHAIN=auto ;; esac
# Every cell is linked afresh, and links faster without the debugger's tables.
export GOENV=off GOWORK=off GOFLAGS='-buildvcs=false -ldflags=-s'

# `make share` leaves the modules in the checkout, so that a class downloads none.
if [ "$NEUROFIT_WORK" != "$checkout" ] && [ -r "$checkout/.tools/modules/complete" ]; then
	export GOMODCACHE="$checkout/.tools/modules"
fi
