package main

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// TestArm64 sets this machine's command beside the one for arm64, which a script finds in $ARM.
func TestArm64(t *testing.T) {
	if os.Getenv("NEUROFIT_ARM64") == "" {
		t.Skip("needs QEMU; `make test-arm64` runs it")
	}
	params := scriptParams(t, filepath.Join("testdata", "arm64"))
	setup := params.Setup
	params.Setup = func(env *testscript.Env) error {
		env.Setenv("ARM", os.Getenv("NEUROFIT_ARM64"))
		env.Setenv("QEMU_LD_PREFIX", os.Getenv("QEMU_LD_PREFIX"))
		return setup(env)
	}
	testscript.Run(t, params)
}
