package simd

import "testing"

func TestTheVariableOnlyLowersTheLevel(t *testing.T) {
	for _, c := range []struct {
		supported Level
		name      string
		want      Level
		warns     bool
	}{
		{AVX512, "", AVX512, false},
		{AVX512, " AVX2 ", Vector, false},
		{Vector, "neon", Vector, false},
		{Vector, "go", Go, false},
		{Vector, "avx512", Vector, false},
		{Vector, "sse", Vector, true},
	} {
		if got, err := lower(c.supported, c.name); got != c.want || (err != nil) != c.warns {
			t.Errorf("%v lowered to %q is %v with error %v, want %v", c.supported, c.name, got, err, c.want)
		}
	}
}
