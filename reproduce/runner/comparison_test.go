package runner

import (
	"io"
	"path/filepath"
	"strings"
	"testing"

	"neurofit/reproduce/catalog"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
)

func TestOnlyAListedTimeMayDifferUnremarked(t *testing.T) {
	root := t.TempDir()
	nb := notebookFile{Paper: catalog.Paper{Name: "a", Items: catalog.Items{
		{File: "t.csv", Timed: []string{"took", "speed"}},
		{File: "u.csv", Timed: []string{"took"}},
	}}}
	for file, content := range map[string]string{
		"figures/a/t.csv": "x,took\n1,2\n", "work/build/standard/figures/a/t.csv": "x,took\n1,3\n",
		"figures/a/u.csv": "x,took\n1,2\n", "work/build/standard/figures/a/u.csv": "x,took\n<b>,3\n",
	} {
		writeFile(t, filepath.Join(root, file), content)
	}
	claims := func(ours string) ledger.Ledger {
		return ledger.Ledger{
			{Claim: ledger.Claim{ID: "speed"}, Ours: ours, Verdict: ledger.Reproduced},
			{Claim: ledger.Claim{ID: "score"}, Ours: ours, Verdict: ledger.Reproduced},
		}
	}
	s := Settings{Root: root, Work: filepath.Join(root, "work"), Scale: scale.Standard, Log: io.Discard}
	s.committed = committed{root: root}

	var c comparison
	c.addClaims(nb, claims("1"), claims("2"))
	c.addFiles(t.Context(), s, nb)
	got := [...]change{c.Claims[0].How, c.Claims[1].How, c.Files[0].How, c.Files[1].How}
	if got != [...]change{otherTime, otherContent, otherTime, otherContent} {
		t.Errorf("the changes are %v", got)
	}

	if err := c.conclude(s); err != nil {
		t.Fatal(err)
	}
	page := contentOf(s.buildFolder(), "comparison.html")
	expectIn(t, "the page", page, "<mark>&lt;b&gt;</mark>")
	if strings.Index(page, "a/u.csv") > strings.Index(page, "a/t.csv") {
		t.Error("the page must put changes first")
	}
}
