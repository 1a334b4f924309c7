package dataset_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"neurofit/internal/fortests/property"
	"neurofit/lib/dic/dataset"
	"neurofit/lib/dic/family"
)

// brief is STG with recordings short enough for several jobs.
func brief() family.Family {
	f := family.STG()
	f.Duration, f.Transient = 30, 0
	return f
}

func generate(t *testing.T, s dataset.Settings) []dataset.Row {
	t.Helper()
	rows, err := dataset.Generate(t.Context(), brief(), s)
	if err != nil {
		t.Fatal(err)
	}
	return rows
}

func sameRow(a, b dataset.Row) bool {
	return a.ID == b.ID && a.Target() == b.Target() && slices.Equal(a.Conductances, b.Conductances) &&
		slices.Equal(a.Clean, b.Clean) && slices.Equal(a.Noisy, b.Noisy)
}

func TestGenerateResumes(t *testing.T) {
	s := dataset.Settings{Targets: 300, PerTarget: 16, Seed: 5, Workers: 1}
	want := generate(t, s)
	active := dataset.Active(want)
	if len(want) != 4800 || len(active) == 0 || slices.Equal(active[0].Clean, active[0].Noisy) {
		t.Fatalf("%d rows, %d active; want 4800, and some that noise changes", len(want), len(active))
	}
	s.Folder, s.Workers = t.TempDir(), 3
	generate(t, s)
	files, _ := filepath.Glob(filepath.Join(s.Folder, "*.parquet"))
	if len(files) != 3 {
		t.Fatalf("got files %q, want three", files)
	}
	kept, _ := os.Stat(files[0])
	if err := os.Remove(files[1]); err != nil {
		t.Fatal(err)
	}
	part, err := dataset.GeneratePart(t.Context(), brief(), s, 1)
	if _, missing := os.Stat(files[1]); missing != nil || !slices.EqualFunc(part, want[2048:4096], sameRow) {
		t.Errorf("the second part, made alone, has %d rows (%v, %v)", len(part), err, missing)
	}
	if err := os.Remove(files[1]); err != nil {
		t.Fatal(err)
	}
	if !slices.EqualFunc(generate(t, s), want, sameRow) {
		t.Error("the resumed dataset differs from an uninterrupted one")
	}
	if now, _ := os.Stat(files[0]); !os.SameFile(kept, now) {
		t.Error("a finished job was run again")
	}

	if err := os.Truncate(files[0], 100); err != nil {
		t.Fatal(err)
	}
	if _, err := dataset.Generate(t.Context(), brief(), s); err == nil || !strings.Contains(err.Error(), files[0]) {
		t.Errorf("a damaged file gave %v", err)
	}
}

func TestSplitNeverPartsATarget(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		var rows []dataset.Row
		for id, size := range rapid.SliceOf(rapid.IntRange(1, 16)).Draw(t, "sizes") {
			rows = append(rows, slices.Repeat([]dataset.Row{{ID: id}}, size)...)
		}
		share := rapid.Float64Range(0, 1).Draw(t, "share")
		training, heldOut := dataset.Split(rows, share)
		miss := float64(len(heldOut)) - share*float64(len(rows))
		if len(training)+len(heldOut) != len(rows) || !(miss >= -16 && miss <= 1) {
			t.Fatalf("%d rows became %d and %d", len(rows), len(training), len(heldOut))
		}
		if len(training) > 0 && len(heldOut) > 0 && training[len(training)-1].ID == heldOut[0].ID {
			t.Fatalf("target %d is on both sides", heldOut[0].ID)
		}
	})
}

func Example() {
	settings := dataset.Settings{Targets: 5, PerTarget: 2, Seed: 1}
	rows, err := dataset.Generate(context.Background(), family.STG(), settings)
	if err != nil {
		log.Fatal(err)
	}
	training, heldOut := dataset.Split(rows, 0.2)
	fmt.Println(len(training), "neurons to learn from,", len(heldOut), "held out")
	// Output: 8 neurons to learn from, 2 held out
}
