package runner

import (
	"slices"
	"strings"
	"testing"

	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/ledger"
)

func TestAnExcerptKeepsWhatItsFileNeeds(t *testing.T) {
	const body = `out.Figure("first.svg", costly())
found, spare, err := load()
if errors.Is(err, missing) {
	return
}
nb.Check(err)
other := costly()
out.Table("found.csv", found.Table)
out.Table("other.csv", other)
draw(found) // second.svg
out.Claims(found.Claims...)`
	want := []string{"", "found, spare, err := load()", "if errors.Is(err, missing) {", "\treturn", "}", "nb.Check(err)", "", "", "",
		"draw(found) // second.svg", "", "_ = found", "_ = spare", "_ = err"}
	if got := statementsFor(body, []string{"second.svg"}); got != strings.Join(want, "\n") {
		t.Errorf("got\n%s", got)
	}
	if mentions(`"hvc-table1.csv"`, "table1.csv") {
		t.Error("the end of one name passes for another")
	}
}

func TestEveryListedFileCanBeMadeAlone(t *testing.T) {
	all, err := findNotebooks("../..")
	claims, claimsErr := ledger.Load("../../figures")
	if err != nil || claimsErr != nil {
		t.Fatal(err, claimsErr)
	}
	for _, nb := range all {
		code, err := nb.code()
		if err != nil {
			t.Fatal(err)
		}
		for _, it := range nb.items {
			chosen, err := choose(all, []string{nb.onlyName(it)})
			if err != nil || !slices.Equal(chosen[0].items, []item{it}) {
				t.Errorf("ONLY=%s does not choose its file alone (%v)", nb.onlyName(it), err)
			}
			if _, err := code.excerpt([]string{it.file}, false); err != nil {
				t.Errorf("%s: %v", nb.name, err)
			}
		}
		known := append(each.Of(claims, func(r ledger.Row) string { return r.ID }), each.Of(nb.items, func(it item) string { return it.file })...)
		for _, line := range nb.timed {
			if name, _, _ := strings.Cut(line, ": "); !slices.Contains(known, name) {
				t.Errorf("reproduce/%s/timed.txt lists %q, which is no claim or file", nb.name, line)
			}
		}
	}
}
