package seed

import (
	"fmt"
	"strings"
	"testing"
)

func ExampleFor() {
	first, again, second := For("ddf/noise", 0), For("ddf/noise", 0), For("ddf/noise", 1)
	fmt.Println(first == again, first == second)
	// Output: true false
}

func TestNoTwoDrawsShareASeed(t *testing.T) {
	seen := map[uint64]string{}
	for _, run := range []string{"", "0", "1", "2", "11"} {
		t.Setenv(Variable, run)
		for _, purpose := range []string{"a", "a1", "1a"} {
			for repeat := range 20 {
				name, drawn := fmt.Sprintf("run %q, %s, repeat %d", run, purpose, repeat), For(purpose, repeat)
				if other, taken := seen[drawn]; taken {
					t.Fatalf("%s has the seed of %s", name, other)
				}
				seen[drawn] = name
			}
		}
	}
}

func TestSeedMustBeAWholeNumber(t *testing.T) {
	for _, text := range []string{"-1", "1.5", "abc", "../x", "1 2"} {
		t.Setenv(Variable, text)
		if _, err := FromEnvironment(); err == nil || !strings.Contains(err.Error(), "whole number") {
			t.Errorf("SEED=%s gave %v", text, err)
		}
	}
	t.Setenv(Variable, "007")
	if run, err := FromEnvironment(); run != "7" || err != nil {
		t.Errorf("SEED=007 gave %q, %v", run, err)
	}
}
