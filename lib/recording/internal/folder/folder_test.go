package folder_test

import (
	"fmt"
	"os"
	"slices"
	"testing"

	"neurofit/lib/recording/internal/folder"
)

func ExamplePair() {
	voltages := []string{"IV_ch1_1.ibw", "IV_ch1_2.ibw", "IV_ch1_3.ibw"}
	currents := []string{"IV_ch0_1.ibw", "IV_ch0_3.ibw"}
	fmt.Println(folder.Pair(voltages, currents))
	// Output: [0 -1 1] true
}

// Each file that is set aside stands for one rule: a rare kind, a document, and a name without a number.
func TestReadKeepsTheSweeps(t *testing.T) {
	t.Chdir(t.TempDir())
	sweeps, others := []string{"v1.csv", "v10.csv", "v2.csv"}, []string{"log1.txt", "v1.png", "weights.csv"}
	for _, name := range slices.Concat(sweeps, others, []string{".DS_Store", "~$v1.csv"}) {
		if err := os.WriteFile(name, nil, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	got, err := folder.Read(".")
	if err != nil || !slices.Equal(got.Files, sweeps) || !slices.Equal(got.Others, others) {
		t.Errorf("got %+v, %v; want %v beside %v", got, err, sweeps, others)
	}
}
