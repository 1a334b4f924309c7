package recfile_test

import (
	"io/fs"
	"path/filepath"
	"strings"
	"testing"

	"neurofit/lib/recording/recfile"
)

// artefactWarning reads a cell's files, each a voltage and a current.
func artefactWarning(t *testing.T, pairs ...[2]string) string {
	var inputs []recfile.Input
	var warnings []string
	warn := func(message string) {
		if strings.Contains(message, "spike artefact") {
			warnings = append(warnings, message)
		}
	}
	for _, pair := range pairs {
		inputs = append(inputs, recfile.Input{Path: pair[0], Options: options{CurrentFile: pair[1], Warn: warn}})
	}
	if _, err := recfile.LoadAll(inputs...); err != nil {
		t.Fatal(err)
	}
	return strings.Join(warnings, "\n")
}

// The artefact of C060114A5 can be seen by eye, and the other currents are commands or smooth at the spikes.
func TestOnlyRealArtefactsAreFlagged(t *testing.T) {
	for _, name := range []string{
		"18713001.abf", "current_steps.abf",
		"DRN156_5ht_test.abf", "DRN158_gaba_test.abf", "DRN160_5ht_test.abf", "DRN164_5ht_test.abf",
	} {
		if warning := artefactWarning(t, [2]string{public(t, name)}); warning != "" {
			t.Error(warning)
		}
	}
	noisy := [2]string{public(t, "Cell3_Ger1Test_ch2_1009.ibw"), public(t, "Cell3_Ger1Test_ch3_1009.ibw")}
	if warning := artefactWarning(t, noisy); warning != "" {
		t.Error(warning)
	}
	var pairs [][2]string
	_ = filepath.WalkDir(public(t, "C060114A5-SR-C1"), func(path string, _ fs.DirEntry, _ error) error {
		if strings.Contains(path, "_ch1_") {
			pairs = append(pairs, [2]string{path, strings.Replace(path, "_ch1_", "_ch0_", 1)})
		}
		return nil
	})
	if warning := artefactWarning(t, pairs...); !strings.Contains(warning, "It was removed") {
		t.Errorf("C060114A5 drew %q", warning)
	}
}

func TestTooManyColumns(t *testing.T) {
	row := strings.Repeat("-65,", 100_000) + "-65|"
	for _, content := range []string{strings.Repeat("v,", 100_000) + "v|" + row, row + row} {
		_, warnings, err := loadCase{content: content}.load(t)
		if err == nil || !strings.Contains(warnings+err.Error(), "limit of 100000") {
			t.Errorf("got %.200s and the warnings %.200s", err, warnings)
		}
	}
}
