package report_test

import (
	"fmt"

	"neurofit/reproduce/compare/report"
)

// With no outcomes, as when no recording is at hand, every claim is skipped.
func ExampleClaims() {
	rows := report.Claims(nil)
	fmt.Printf("%s: %s\n", rows[0].ID, rows[0].Verdict)
	// Output: compare-hvc-a-tracks: skipped
}
