//go:build cgo && linux && amd64

package device

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// standIn makes a folder with a stand-in nvidia-smi and an empty plugin file the only PATH.
func standIn(t *testing.T, gpu bool) (plugin string) {
	t.Helper()
	folder := t.TempDir()
	script := "#!/bin/sh\necho 'No devices were found'\n"
	if gpu {
		script = "#!/bin/sh\necho 'GPU 0: Stand-in (UUID: GPU-0)'\n"
	}
	plugin = filepath.Join(folder, "plugin.so")
	for _, path := range []string{filepath.Join(folder, "nvidia-smi"), plugin} {
		if err := os.WriteFile(path, []byte(script), 0o700); err != nil {
			t.Fatal(err)
		}
	}
	t.Setenv("PATH", folder)
	return plugin
}

func TestChoose(t *testing.T) {
	for _, c := range []struct {
		name        string
		asked       Kind
		gpu, plugin bool
		want        Kind   // Empty when an error is due.
		says        string // Part of the error or of the description.
	}{
		{"auto without a GPU", Auto, false, true, CPU, "cpu"},
		{"auto with a GPU", Auto, true, true, CUDA, "whichever is faster"},
		{"auto with a GPU but no plugin", Auto, true, false, CPU, "the GPU is not used"},
		{"cpu despite a GPU", CPU, true, true, CPU, "cpu"},
		{"cuda with a GPU", CUDA, true, true, CUDA, "cuda, Stand-in"},
		{"cuda on a login node", CUDA, false, true, CUDA, "cuda"},
		{"cuda without its plugin", CUDA, true, false, "", "make setup DEVICE=cuda"},
		{"xla-cpu", " XLA-CPU", false, true, XLACPU, "GoMLX"},
		{"xla-cpu without its plugin", XLACPU, false, false, "", xlaVariable},
		{"unknown", "tpu", false, false, "", "choose auto, cpu"},
	} {
		t.Run(c.name, func(t *testing.T) {
			plugin := standIn(t, c.gpu)
			if !c.plugin {
				plugin += ".missing"
			}
			t.Setenv(xlaVariable, plugin)
			t.Setenv(cudaVariable, plugin)
			t.Setenv(kindVariable, string(c.asked))
			got, err := Choose("")
			said := got.String()
			if err != nil {
				said = err.Error()
			}
			if got.Kind != c.want || !strings.Contains(said, c.says) {
				t.Errorf("got %q, saying %q; want %q, saying %q", got.Kind, said, c.want, c.says)
			}
		})
	}
}
