package runner_test

import (
	"os"
	"strings"
	"testing"

	"neurofit/reproduce/ledger"
)

func TestTheREADMECountsTheCommittedLedger(t *testing.T) {
	claims, err := ledger.Load("../../figures")
	if err != nil {
		t.Fatal(err)
	}
	page, err := os.ReadFile("../../README.md")
	if want := claims.Headline().Markdown(); err != nil || !strings.Contains(string(page), want) {
		t.Errorf("README.md needs this table (%v):\n%s", err, want)
	}
}
