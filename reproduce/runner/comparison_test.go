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

func TestAQuickComparisonSaysWhichRunEachSideIs(t *testing.T) {
	root := t.TempDir()
	s := Settings{Root: root, Scale: scale.Quick, Seed: "7"}
	var log strings.Builder
	s.Log, s.committed = &log, committed{root: root}
	nb := notebookFile{Paper: catalog.Paper{Name: "a", Items: catalog.Items{lineItem}}}
	skipped := func(reason string) ledger.Ledger { return ledger.Ledger{ledger.Claim{ID: "x"}.Skip(reason)} }
	var c comparison
	c.addFiles(t.Context(), s, nb)
	c.addClaims(nb, skipped("before"), skipped("after"))
	c.list(&log)
	if err := c.conclude(s); err != nil {
		t.Fatal(err)
	}
	page := contentOf(s.buildFolder(), "comparison.html")
	expectIn(t, "the page", page, "<th>committed: an earlier run at the quick scale</th>",
		"<figcaption>committed: the standard scale<", "<figcaption>this run: the quick scale, SEED=7<")
	for _, empty := range []string{"0 of 0", "needs ;", "not measured"} {
		if strings.Contains(page+log.String(), empty) {
			t.Errorf("the page or the log says %q", empty)
		}
	}
}
