package main

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"neurofit/lib/recording/recfile"

	"github.com/rogpeppe/go-internal/testscript"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"neurofit": main}) }

// TestScripts runs the command as a user would, once per file in testdata/script.
// A script finds this folder's testdata in $TESTDATA, and can test for
// [recordings] before using $NEUROFIT_RECORDINGS.
func TestScripts(t *testing.T) {
	testscript.Run(t, scriptParams(t, filepath.Join("testdata", "script")))
}

func scriptParams(t *testing.T, dir string) testscript.Params {
	testdata, err := filepath.Abs("testdata")
	if err != nil {
		t.Fatal(err)
	}
	return testscript.Params{
		Dir: dir,
		Setup: func(env *testscript.Env) error {
			env.Setenv("TESTDATA", testdata)
			for _, name := range []string{"NEUROFIT_RECORDINGS", "NEUROFIT_XLA_PLUGIN"} {
				env.Setenv(name, os.Getenv(name))
			}
			return nil
		},
		Condition: func(name string) (bool, error) {
			switch name {
			case "recordings":
				return os.Getenv("NEUROFIT_RECORDINGS") != "", nil
			case "hdf5":
				_, err := recfile.Open(filepath.Join(testdata, "cases", "two-rows.nwb"))
				return err == nil || !strings.Contains(err.Error(), "HDF5 library"), nil
			case "xla":
				return os.Getenv("NEUROFIT_XLA_PLUGIN") != "", nil
			}
			return false, errors.New("unknown condition")
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"agree":    agree,
			"status":   status,
			"between":  between,
			"truncate": truncate,
			"couple":   couple,
			"toy":      toy,
			"counted":  counted,
			"fires":    fires,
			"trains":   trains,
		},
	}
}
