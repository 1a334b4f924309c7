// Package seed is the source of every random choice that a claim rests on, so
// that `make reproduce SEED=n` can draw them all again.
package seed

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"os"
	"strconv"
)

// Variable is the environment variable that holds SEED.
const Variable = "NEUROFIT_SEED"

// Run names the draws of one run: a whole number, or Committed.
type Run string

// Committed names the draws behind the committed results. No number gives them.
const Committed Run = ""

// FromEnvironment returns the run named by Variable.
func FromEnvironment() (Run, error) {
	text := os.Getenv(Variable)
	if text == "" {
		return Committed, nil
	}
	number, err := strconv.ParseUint(text, 10, 64)
	if err != nil {
		const remedy = "give a whole number from 0 up, or leave it out for the committed draws"
		return "", fmt.Errorf("SEED is %q; %s", text, remedy)
	}
	return Run(strconv.FormatUint(number, 10)), nil
}

// For returns this run's seed for one repeat of a purpose, such as
// "ddf/stimulus". It is never 0, which some settings take for "no seed".
// It panics on a SEED that FromEnvironment refuses.
func For(purpose string, repeat int) uint64 {
	run, err := FromEnvironment()
	if err != nil {
		panic(err)
	}
	sum := sha256.Sum256(fmt.Appendf(nil, "%s|%s|%d", run, purpose, repeat))
	// 52 bits leave room for small offsets, and pass through any JSON reader.
	return 1 + binary.BigEndian.Uint64(sum[:])>>12
}

// Random returns a stream that starts from For(purpose, repeat).
func Random(purpose string, repeat int) *rand.Rand {
	return rand.New(rand.NewPCG(For(purpose, repeat), 0))
}
