//go:build unix

package tools_test

import (
	"path/filepath"
	"strings"
	"testing"
)

// The stand-in for nvidia-smi lists a card, and that for the installer fails.
func TestACardNeverBreaksSetUpAndOnlyTrainingFetchesCUDA(t *testing.T) {
	root, folder := checkout(t), t.TempDir()
	s := newShell(t, folder)
	s.run(`mkdir tools; echo 'echo installing; exit 1' >tools/install.sh
		printf '#!/bin/sh\necho "GPU 0: Stand-in"\n' >nvidia-smi; chmod +x nvidia-smi`)
	const install = `PATH="$PWD:$PATH" sh "$1" 2>/dev/null && echo "goes on" || echo stops`
	for settings, want := range map[string]string{
		"NEUROFIT_DEVICE=auto NEUROFIT_SCALE=standard":         "installing\ngoes on\n",
		"NEUROFIT_DEVICE=auto NEUROFIT_SCALE=quick":            "goes on\n",
		"NEUROFIT_DEVICE=cpu NEUROFIT_SCALE=standard":          "goes on\n",
		"NEUROFIT_DEVICE=cuda NEUROFIT_SCALE=quick":            "installing\nstops\n",
		"NEUROFIT_DEVICE=cuda NEUROFIT_CUDA_PLUGIN=/theirs.so": "goes on\n",
	} {
		script := filepath.Join(root, "tools", "cuda", "install.sh")
		if got := s.with(strings.Fields(settings)...).run(install, script); got != want {
			t.Errorf("with %s: %q, want %q", settings, got, want)
		}
	}
	for goals, want := range map[string]bool{
		"test lab course lessons grade kernel share DEVICE=cuda": false,
		"setup":              false,
		"reproduce ONLY=ddf": false,
		"setup DEVICE=cuda":  true,
		"reproduce":          true,
	} {
		if got := strings.Contains(s.in(root).run("make -n "+goals), "tools/cuda/install.sh"); got != want {
			t.Errorf("make %s fetches CUDA: %t", goals, got)
		}
	}
}
