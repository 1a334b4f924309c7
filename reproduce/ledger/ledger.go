package ledger

import (
	"slices"
	"strconv"
)

// Ledger is a list of judged claims.
type Ledger []Row

// Verdicts lists the verdicts in the order in which tables count them.
var Verdicts = []Verdict{Reproduced, NotReproduced, Inconclusive, Skipped}

// Set replaces the row that has row's ID, or else appends row.
func (l Ledger) Set(row Row) Ledger {
	if i := l.index(row.ID); i >= 0 {
		l[i] = row
		return l
	}
	return append(l, row)
}

// Where returns the rows that meet a condition.
func (l Ledger) Where(meets func(Row) bool) Ledger {
	return slices.DeleteFunc(slices.Clone(l), func(r Row) bool { return !meets(r) })
}

// Of returns the rows of one method.
func (l Ledger) Of(method string) Ledger {
	return l.Where(func(r Row) bool { return r.Method == method })
}

// Results returns the rows that a paper reports as its results.
func (l Ledger) Results() Ledger {
	return l.Where(func(r Row) bool { return r.Kind == Result })
}

// Count returns how many rows have a verdict.
func (l Ledger) Count(verdict Verdict) int {
	return len(l.Where(func(r Row) bool { return r.Verdict == verdict }))
}

// Headline counts the verdicts on the papers' results, by method and kind of data.
func (l Ledger) Headline() Table {
	t := Table{Columns: []string{"paper", "data"}}
	for _, verdict := range Verdicts {
		t.Columns = append(t.Columns, string(verdict))
	}
	count := func(method string, rows Ledger) {
		for _, data := range []Data{PaperData, Rebuilt, Substitute, Simulated} {
			line, counted := []string{method, string(data)}, rows.Where(func(r Row) bool { return r.Data == data })
			for _, verdict := range Verdicts {
				line = append(line, strconv.Itoa(counted.Count(verdict)))
			}
			if len(counted) > 0 {
				t.Add(line...)
			}
		}
	}
	results := l.Results()
	for i, row := range results {
		if len(results[:i].Of(row.Method)) == 0 {
			count(row.Method, results.Of(row.Method))
		}
	}
	count("all", results)
	return t
}

func (l Ledger) index(id string) int {
	return slices.IndexFunc(l, func(r Row) bool { return r.ID == id })
}
